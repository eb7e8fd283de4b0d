import type { Value } from '../../language/value.js';
import { Payload } from '../../protocols/payload.js';
import type { Response } from '../../protocols/protocol.js';
import { rewriteText } from './rewrite-text.js';

/** The response with another body, whose text is worked out only if something reads it. */
export function withBody(response: Response, value: Value, getText?: () => string): Response {
  const { text, size, json = null } = response.body;
  const body = new Payload('json', '', size, value);
  let changedText: string | undefined;
  const get = (): string => (changedText ??= getText?.() ?? rewriteText(text, json, value));
  return { ...response, body: Object.defineProperty(body, 'text', { get }) };
}

export interface StatusChanges {
  /** Another success for a success, and another error for an error. */
  sameClass?: Response;
  otherClass: Response;
}

/** Undefined for a response without a status that could be another. */
export function changeStatus(response: Response): StatusChanges | undefined {
  const { status, statusName } = response;
  if (statusName !== undefined) {
    const withName = (other: string): Response => ({ ...response, statusName: other });
    if (statusName === 'OK') return { otherClass: withName('INTERNAL') };
    const otherError = statusName === 'INTERNAL' ? 'UNKNOWN' : 'INTERNAL';
    return { sameClass: withName(otherError), otherClass: withName('OK') };
  }
  if (status === undefined || status < 200 || status > 599) return undefined;
  const withStatus = (other: number): Response => ({ ...response, status: other });
  if (status < 400) {
    return { sameClass: withStatus(status === 200 ? 201 : 200), otherClass: withStatus(500) };
  }
  return { sameClass: withStatus(status === 400 ? 404 : 400), otherClass: withStatus(200) };
}
