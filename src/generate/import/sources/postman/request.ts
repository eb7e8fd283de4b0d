import type { ImportedAction, ImportedPairs, ImportedRequest } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import { hasDotSegment, type RequestDraft } from '../collections/request-draft.js';
import { completeUrl, dropConnectionHeaders, nameRequest } from '../shared/requests.js';
import type { SourceFile } from '../source-file.js';
import { applyAuth, readFields } from './auth.js';
import { applyBehavior } from './behavior.js';
import { applyBody } from './body.js';
import { applyHawk } from './hawk.js';
import { inherit, type Inherited } from './inherited.js';
import { readUrl } from './url.js';

const METHOD_WITHOUT_BODY = /^(GET|HEAD|COPY|PURGE|UNLOCK)$/;

export function readRequest(
  item: DataNode,
  outer: Inherited,
  file: SourceFile,
  draft: RequestDraft,
): ImportedRequest {
  const request = item.get('request');
  const { auth, behavior, scripts } = inherit(outer, item, request.get('auth'));
  const method = request.get('method').text().toUpperCase() || 'GET';
  const url = typeof request.value === 'string' ? request : request.expectMap().get('url');
  draft.url = completeUrl(draft.readText(readUrl(url), url.place));
  if (hasDotSegment(draft.url)) draft.options.path_as_is = true;
  draft.headers = dropConnectionHeaders(readHeaders(request.get('header'), draft), draft.url);
  const ownHeaders = draft.headers;
  if (!METHOD_WITHOUT_BODY.test(method) || behavior.get('disableBodyPruning')?.value === true) {
    applyBody(request.get('body'), file, draft);
  }
  const isHawk = auth?.get('type').value === 'hawk';
  const signature = isHawk
    ? applyHawk(readFields(auth.get('hawk'), draft), method, auth.place, draft)
    : [];
  if (auth && !isHawk) applyAuth(auth, draft);
  applyBehavior(behavior, ownHeaders, draft);
  draft.askForCompression(scripts.map(({ code }) => code));
  reportConnection(request, draft);

  const description =
    request.get('description').description() ?? item.get('description').description();
  const labels = {
    name: item.get('name').text(),
    description: request.get('description').description(),
  };
  const listActions = (phase: 'before' | 'after'): ImportedAction[] =>
    scripts.flatMap((script) => (script.phase === phase ? script.translate(labels) : []));
  return {
    name: labels.name.trim() || nameRequest(method, draft.url),
    place: item.get('name').place,
    ...(description && { description }),
    method,
    ...draft.toFields(),
    before: [...listActions('before'), ...signature, ...draft.untranslated],
    after: listActions('after'),
  };
}

/** A list of maps or of `Name: value` lines, one text of such lines, or a map of names. */
function readHeaders(headers: DataNode, draft: RequestDraft): ImportedPairs {
  const { place } = headers;
  const pairs = listHeaders(headers).filter(([name]) => name.trim() !== '');
  return pairs.map(([name, value]) => [draft.readText(name, place), draft.readText(value, place)]);
}

function listHeaders(headers: DataNode): [name: string, value: string][] {
  if (typeof headers.value === 'string') return splitHeaderLines(headers.value);
  if (headers.keys().length > 0)
    return headers.keys().map((name) => [name, headers.get(name).text()]);
  return headers.items().flatMap((header): [string, string][] => {
    if (typeof header.value === 'string') return splitHeaderLines(header.value);
    if (header.expectMap().isDisabled()) return [];
    return [[header.get('key').text(), header.get('value').text()]];
  });
}

/** Old versions of Postman switched a line off with `//`. */
function splitHeaderLines(text: string): [name: string, value: string][] {
  const lines = text.split('\n').filter((line) => !line.trimStart().startsWith('//'));
  return lines.map((line) => {
    const [name = '', ...value] = line.split(':');
    return [name.trim(), value.join(':').trim()];
  });
}

function reportConnection(request: DataNode, draft: RequestDraft): void {
  const [proxy, certificate] = [request.get('proxy'), request.get('certificate')];
  if (proxy.get('host').text() !== '' && !proxy.isDisabled()) {
    draft.note(proxy.place, 'the proxy was left out; set HTTP_PROXY or HTTPS_PROXY');
  }
  if (certificate.keys().length > 0) {
    draft.leaveOut(certificate.place, 'it has a client certificate; set "tls"');
  }
}
