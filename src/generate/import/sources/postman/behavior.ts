import { getOwn } from '../../../../language/value.js';
import type { ImportedPairs } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import type { RequestDraft } from '../collections/request-draft.js';
import { findHeader } from '../shared/requests.js';

/** The values with which a setting changes nothing that Pipeproof does. */
const HARMLESS_VALUES: Record<string, readonly string[]> = {
  disableBodyPruning: ['true', 'false'],
  followRedirects: ['true'],
  strictSSL: ['true'],
  maxRedirects: ['10'],
  removeRefererHeaderOnRedirect: ['true', 'false'],
  protocolVersion: ['http1', 'auto'],
};

/** Applies `protocolProfileBehavior`. `ownHeaders` are those that the request's author wrote. */
export function applyBehavior(
  behavior: ReadonlyMap<string, DataNode>,
  ownHeaders: ImportedPairs,
  draft: RequestDraft,
): void {
  for (const [name, node] of behavior) {
    const setting = `${name}: ${node.text()}`;
    const harmless = getOwn(HARMLESS_VALUES, name) ?? ['false', '[]', '{}'];
    if (!node.exists || harmless.includes(node.text())) continue;
    if (setting === 'followRedirects: false') draft.options.follow_redirects = false;
    else if (setting === 'strictSSL: false') draft.options.tls = { insecure: true };
    else if (setting === 'disableCookies: true') draft.options.cookies = false;
    else if (setting === 'protocolVersion: http2') draft.options.http2 = true;
    else if (name === 'disabledSystemHeaders') reportHeaders(node, ownHeaders, draft);
    else draft.note(node.place, `the setting "${setting}" has no counterpart, and was left out`);
  }
}

function reportHeaders(disabled: DataNode, ownHeaders: ImportedPairs, draft: RequestDraft): void {
  for (const name of ['accept', 'user-agent', 'host', 'content-type', 'content-length']) {
    const { value, place } = disabled.get(name);
    const isSent = !name.startsWith('content-') || draft.body !== undefined;
    if (value !== true || !isSent || findHeader(ownHeaders, name)) continue;
    // A request that leaves out the type of its body is most likely a test of just that.
    if (name === 'content-type') draft.leaveOut(place, 'its body is sent with no Content-Type');
    else draft.note(place, `the header "${name}" is switched off, but Pipeproof sends it`);
  }
}
