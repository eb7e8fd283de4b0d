import type { ImportedAction, ImportedRequest } from '../../model.js';
import {
  readsRequestLabels,
  translateBrunoAssertion,
  translateBrunoVariable,
} from '../../scripts/index.js';
import type { Placeholders } from '../collections/placeholders.js';
import { hasDotSegment, RequestDraft, type Note } from '../collections/request-draft.js';
import { translateEmbeddedScript } from '../collections/script.js';
import { dropConnectionHeaders, findHeader } from '../shared/requests.js';
import { applyAuth } from './auth.js';
import { applyBody } from './body.js';
import type { BrunoLevel, BrunoRequest, BrunoScript, Row } from './model.js';
import { listLevelVariables, scopeVariables } from './request-variables.js';
import { applyUrl } from './url.js';

export interface CollectionContext {
  root: string;
  top: BrunoLevel | undefined;
  /** Whether scripts run outermost first after a response too. Otherwise the request's are first. */
  isSequential: boolean;
  placeholders: Placeholders;
  notes: Note[];
  /** A script that many requests inherit is translated once. */
  translated: Map<BrunoScript, ImportedAction[]>;
}

const ACCEPT = 'application/json, text/plain, */*';
/** They change nothing that Pipeproof does, or are applied elsewhere. */
const HARMLESS_SETTING =
  /^(encodeUrl: .*|timeout: (0|inherit|)|followRedirects: true|maxRedirects: (5|10|)|forwardAuthorizationHeader: .*|keepAliveInterval: .*)$/;

export function toRequest(
  request: BrunoRequest,
  outer: readonly BrunoLevel[],
  context: CollectionContext,
): ImportedRequest {
  const { name, place, description, type } = request;
  const levels = [...outer, request];
  const draft = new RequestDraft(context.placeholders, context.notes);
  const isHttp = type === 'http' || type === 'graphql';
  if (!isHttp) draft.leaveOut(place, `it is a ${type} request, not an HTTP one`);

  applyUrl(request, draft);
  if (hasDotSegment(draft.url)) draft.options.path_as_is = false;
  for (const header of levels.flatMap(({ headers }) => headers)) {
    if (header.name === '') continue;
    draft.setHeader(
      draft.readText(header.name, header.place),
      draft.readText(header.value, header.place),
    );
  }
  draft.headers = dropConnectionHeaders(draft.headers, draft.url);
  if (request.body) applyBody(request.body, context.root, draft);
  applyAuth(levels, draft);
  applySettings(request.settings, draft);
  const checks = levels.flatMap(({ scripts }) => [
    scripts.after?.code ?? '',
    scripts.tests?.code ?? '',
  ]);
  draft.askForCompression([...checks, ...request.assertions.map((row) => row.name)]);
  for (const unknown of levels.flatMap((level) => level.unknown)) {
    draft.leaveOut(unknown.place, `"${unknown.name}" is not known`, unknown.value);
  }

  const own = levels.filter((level) => level !== context.top).flatMap((level) => level.variables);
  const { before, after } = scopeVariables(
    [...own, ...listLevelVariables(request, outer, context.top)],
    listActions(request, levels, context),
    draft,
  );
  const tags = [...new Set(levels.flatMap((level) => level.tags))];
  return {
    name,
    place,
    ...(description && { description }),
    ...(tags.length > 0 && { tags }),
    // This is no method, so nothing is sent.
    method: isHttp ? request.method.toUpperCase() : `${type} request`,
    ...draft.toFields(),
    before: [...before, ...draft.untranslated],
    after,
  };
}

function listActions(
  request: BrunoRequest,
  levels: readonly BrunoLevel[],
  { isSequential, translated }: CollectionContext,
): { before: ImportedAction[]; after: ImportedAction[] } {
  function translate(script: BrunoScript | undefined, phase: 'before' | 'after'): ImportedAction[] {
    if (!script) return [];
    const { code, place, isInline } = script;
    const findLine = (index: number): number => place.line + (isInline ? 0 : index);
    const labels = { name: request.name };
    const actions =
      translated.get(script) ??
      translateEmbeddedScript(code, { dialect: 'bruno', phase, place, request: labels }, findLine);
    if (!readsRequestLabels(code)) translated.set(script, actions);
    return actions;
  }

  const returning = isSequential ? levels : levels.toReversed();
  const writes = new Map(
    levels.flatMap((level) => level.responseVariables).map((row) => [row.name, row]),
  );
  return {
    before: levels.flatMap(({ scripts }) => translate(scripts.before, 'before')),
    after: [
      ...[...writes.values()].flatMap(({ name, value, place }) =>
        translateBrunoVariable(name, value, place),
      ),
      ...returning.flatMap(({ scripts }) => translate(scripts.after, 'after')),
      ...request.assertions.flatMap(({ name, value, place }) =>
        translateBrunoAssertion(name, value, place),
      ),
      ...returning.flatMap(({ scripts }) => translate(scripts.tests, 'after')),
    ],
  };
}

function applySettings(settings: readonly Row[], draft: RequestDraft): void {
  let omitted: string[] = [];
  for (const { name, value, place } of settings) {
    const setting = `${name}: ${value}`;
    if (HARMLESS_SETTING.test(setting)) continue;
    if (/^(followRedirects: false|maxRedirects: 0)$/.test(setting)) {
      draft.options.follow_redirects = false;
    } else if (/^timeout: \d+$/.test(setting)) {
      draft.options.timeout = `${value}ms`;
    } else if (name === 'omitHeaders') {
      omitted = value.toLowerCase().split(',');
      for (const header of ['accept', 'user-agent', 'host']) {
        if (!omitted.includes(header) || findHeader(draft.headers, header)) continue;
        draft.note(place, `the header "${header}" is switched off, but Pipeproof sends it`);
      }
    } else {
      draft.note(place, `the setting "${setting}" has no counterpart, and was left out`);
    }
  }
  // Many frameworks answer with HTML unless JSON is asked for.
  if (!omitted.includes('accept')) draft.setDefaultHeader('Accept', ACCEPT);
}
