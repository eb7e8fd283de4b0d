import { existsSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { getOwn } from '../../../../language/value.js';
import type { ImportedPart, ImportedText, SourcePlace } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import { removeJsonComments } from '../collections/json-comments.js';
import type { RequestDraft } from '../collections/request-draft.js';
import { findHeader, showText } from '../shared/requests.js';
import type { SourceFile } from '../source-file.js';

const TYPES_BY_LANGUAGE: Record<string, string> = {
  json: 'application/json',
  xml: 'application/xml',
  html: 'text/html',
  javascript: 'application/javascript',
};
const NO_FILE = 'no file is chosen here, so this was left out';

export function applyBody(body: DataNode, file: SourceFile, draft: RequestDraft): void {
  const mode = body.expectMap().get('mode').text();
  const content = body.get(mode);
  if (body.isDisabled() || !content.exists || content.value === '') return;
  const read = (node: DataNode): ImportedText => draft.readText(node.text(), node.place);
  switch (mode) {
    case 'raw':
      return applyRaw(content, body.get('options', 'raw', 'language').text(), draft);
    case 'urlencoded':
      return applyForm(content, draft);
    case 'formdata': {
      const parts = content.enabledItems().flatMap((entry) => readParts(entry, file, draft));
      if (parts.length > 0) draft.body = { kind: 'multipart', parts };
      return;
    }
    case 'file': {
      const source = typeof content.value === 'string' ? content : content.get('src');
      if (source.text() !== '') {
        const path = findFile(source.text(), source.place, file, draft);
        if (path !== undefined) draft.body = { kind: 'file', file: path };
      } else if (content.get('content').text() !== '') {
        draft.body = { kind: 'text', text: read(content.get('content')) };
      } else {
        draft.note(content.place, NO_FILE);
      }
      return;
    }
    case 'graphql':
      return applyGraphql(content, draft);
    default:
      draft.leaveOut(body.place, `the body mode "${mode}" is unknown`);
  }
}

function applyRaw(raw: DataNode, language: string, draft: RequestDraft): void {
  const type = showText(findHeader(draft.headers, 'content-type') ?? []);
  const isJson = language === '' ? /^[^;]*[/+]json\b/i.test(type) : language === 'json';
  const text = isJson ? removeJsonComments(raw.text()) : raw.text();
  draft.body = { kind: 'text', text: draft.readText(text, raw.place) };
  draft.setDefaultHeader('Content-Type', getOwn(TYPES_BY_LANGUAGE, language) ?? 'text/plain');
}

function applyForm(form: DataNode, draft: RequestDraft): void {
  const pairs =
    typeof form.value === 'string'
      ? [...new URLSearchParams(form.value)]
      : form
          .enabledItems()
          .map((entry) => [entry.get('key').text(), entry.get('value').text()] as const);
  if (pairs.length === 0) return;
  const read = (text: string): ImportedText => draft.readText(text, form.place);
  draft.body = { kind: 'form', fields: pairs.map(([name, value]) => [read(name), read(value)]) };
  // Newman replaces any other type.
  const type = showText(findHeader(draft.headers, 'content-type') ?? []);
  if (!/^application\/x-www-form-urlencoded\b/.test(type)) {
    draft.setHeader(['Content-Type'], ['application/x-www-form-urlencoded']);
  }
}

function applyGraphql(graphql: DataNode, draft: RequestDraft): void {
  const read = (text: string): ImportedText => draft.readText(text, graphql.place);
  const query = graphql.get('query').text();
  const variables = graphql.get('variables').text().trim();
  const operationName = graphql.get('operationName').text();
  draft.setDefaultHeader('Content-Type', 'application/json');
  if (operationName === '') {
    draft.body = { kind: 'graphql', query: read(query), variables: read(variables) };
    return;
  }
  const fields = JSON.stringify({ query, operationName }).slice(0, -1);
  draft.body = {
    kind: 'text',
    text: read(`${fields}${variables && `,"variables":${variables}`} }`),
  };
}

function readParts(entry: DataNode, file: SourceFile, draft: RequestDraft): ImportedPart[] {
  const { place } = entry;
  const contentType = entry.get('contentType').text();
  const filename = entry.get('fileName').text();
  const part = {
    name: draft.readText(entry.get('key').text(), place),
    ...(contentType && { contentType }),
    ...(filename && { filename }),
  };
  if (entry.get('type').value !== 'file') {
    return [{ ...part, content: { text: draft.readText(entry.get('value').text(), place) } }];
  }
  const source = entry.get('src');
  const written = (Array.isArray(source.value) ? source.items() : [source]).map((node) =>
    node.text(),
  );
  if (written.join('') === '') draft.note(place, NO_FILE);
  return written.filter(Boolean).flatMap((text) => {
    const path = findFile(text, place, file, draft);
    return path === undefined ? [] : [{ ...part, content: { file: path } }];
  });
}

/** Newman looks in its working directory, which is the collection's folder or one above it. */
function findFile(
  written: string,
  place: SourcePlace,
  file: SourceFile,
  draft: RequestDraft,
): string | undefined {
  const path = draft.readFilePath(written, place);
  if (path === undefined) return undefined;
  for (let folder = dirname(file.path); folder !== dirname(folder); folder = dirname(folder)) {
    if (existsSync(resolve(folder, path))) return resolve(folder, path);
  }
  return resolve(dirname(file.path), path);
}
