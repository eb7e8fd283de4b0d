import type { Response } from '../../protocols/protocol.js';
import { toResponseOrigin, type Secrets } from '../../results/masking/secrets.js';
import { getStatus } from '../../results/status.js';
import type { StepReport } from './raw-step.js';

const LAST_WORD = /\w+(?=\W*$)/;

/** Adds to `secrets` those in a step's arguments, request, response and checks. */
export function collectSecrets(report: StepReport, secrets: Secrets): void {
  const { identity, prepared, response, findings } = report;
  identity.args?.forEach((value, index) => {
    secrets.addFromFields(value ?? null, identity.params?.[index]?.name);
  });
  if (prepared) {
    const { url, headers, body } = prepared.request;
    secrets.addFromHeaders(headers);
    secrets.addFromText(url);
    if (body) secrets.addFromText(body.text);
  }
  if (response) collectFromResponse(response, prepared?.request.url ?? '', secrets);
  // A token that a failed check expected appears in neither the request nor the response.
  for (const { expected, path } of findings) {
    if (expected === undefined) continue;
    const fieldName = LAST_WORD.exec(path ?? '')?.[0];
    secrets.addFromFields(expected, fieldName, toResponseOrigin(getStatus(response)));
  }
}

function collectFromResponse(response: Response, requestUrl: string, secrets: Secrets): void {
  const { status = 0, headers, body, messages, redirects } = response;
  const origin = toResponseOrigin(getStatus(response));
  secrets.addFromHeaders(headers);
  if (response.trailers) secrets.addFromHeaders(response.trailers);
  secrets.addFromText(body.text, origin);
  for (const { text, direction } of messages ?? []) {
    secrets.addFromText(text, direction === 'received' ? origin : 'request');
  }
  for (const { url } of redirects ?? []) secrets.addRedirectCodes(url, requestUrl);
  if (status < 300 || status >= 400) return;
  for (const [name, value] of headers) {
    if (name === 'location') secrets.addRedirectCodes(value, requestUrl);
  }
}
