import { resolve } from 'node:path';
import type { ImportedPart, ImportedText } from '../../model.js';
import { removeJsonComments } from '../collections/json-comments.js';
import type { RequestDraft } from '../collections/request-draft.js';
import type { BrunoBody, BrunoPart } from './model.js';

const CONTENT_TYPES = {
  json: 'application/json',
  text: 'text/plain',
  xml: 'application/xml',
  sparql: 'application/sparql-query',
  graphql: 'application/json',
  form: 'application/x-www-form-urlencoded',
  multipart: 'multipart/form-data',
  file: 'application/octet-stream',
};

/** The paths of files are relative to `root`, the folder of the collection. */
export function applyBody(body: BrunoBody, root: string, draft: RequestDraft): void {
  const read = (text: string): ImportedText => draft.readText(text, body.place);
  switch (body.mode) {
    case 'graphql': {
      const variables = removeJsonComments(body.variables).trim() || '{}';
      draft.body = { kind: 'graphql', query: read(body.query), variables: read(variables) };
      break;
    }
    case 'form': {
      const fields = body.parts.map(
        ({ name, value, place }) => [[name], draft.readText(value, place)] as const,
      );
      draft.body = { kind: 'form', fields };
      break;
    }
    case 'multipart':
      draft.body = {
        kind: 'multipart',
        parts: body.parts.flatMap((part) => toParts(part, root, draft)),
      };
      break;
    case 'file': {
      const [part] = body.parts;
      const [file] = part ? findFiles(part, root, draft) : [];
      if (file !== undefined) draft.body = { kind: 'file', file };
      if (part?.contentType) draft.setHeader(['Content-Type'], [part.contentType]);
      break;
    }
    default:
      if (body.mode === 'json' && body.text === '') return;
      draft.body = {
        kind: 'text',
        text: read(body.mode === 'json' ? removeJsonComments(body.text) : body.text),
      };
  }
  draft.setDefaultHeader('Content-Type', CONTENT_TYPES[body.mode]);
}

function toParts(part: BrunoPart, root: string, draft: RequestDraft): ImportedPart[] {
  const { name, value, place, contentType } = part;
  const common = { name: [name], ...(contentType && { contentType }) };
  if (!part.files) return [{ ...common, content: { text: draft.readText(value, place) } }];
  return findFiles(part, root, draft).map((file) => ({ ...common, content: { file } }));
}

function findFiles({ files = [], place }: BrunoPart, root: string, draft: RequestDraft): string[] {
  if (files.length === 0) draft.note(place, 'no file is chosen here, so this was left out');
  return files.flatMap((written) => {
    const path = draft.readFilePath(written.trim(), place);
    return path === undefined ? [] : [resolve(root, path.replaceAll('\\', '/'))];
  });
}
