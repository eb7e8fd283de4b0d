import { basename } from 'node:path';
import type { SourcePlace } from '../../model.js';
import { sourceError, type SourceFile } from '../source-file.js';
import type {
  BrunoAuth,
  BrunoBody,
  BrunoEnvironment,
  BrunoLevel,
  BrunoPart,
  BrunoRequest,
  BrunoScript,
  BrunoVariable,
  Row,
} from './model.js';
import { parseBru, type BruBlock, type BruRow } from './parse-bru.js';
import { parseTypedValue } from './typed-value.js';

const REQUEST_BLOCK = /^(get|post|put|delete|patch|options|head|connect|trace|http|grpc|ws)$/;
const OTHER_KNOWN_BLOCK =
  /^(meta|settings|app|docs|example|headers|metadata|query|params:(path|query)|assert|tests|vars:(pre-request|post-response)|script:(pre-request|post-response|grpc:.*)|(auth|body)(:.*)?)$/;
const TOKEN_PARAMS = 'auth:oauth2:additional_params:access_token_req';

class BruFile {
  readonly blocks: readonly BruBlock[];
  readonly place: SourcePlace;

  constructor(file: SourceFile) {
    this.blocks = parseBru(file);
    this.place = { file: file.name, line: 1 };
  }

  find(name: string): BruBlock | undefined {
    return this.blocks.findLast((block) => block.name === name);
  }

  rows(name: string): BruRow[] {
    return this.blocks.flatMap((block) => (block.name === name ? block.rows : []));
  }

  row(block: string, name: string): BruRow | undefined {
    return this.rows(block).findLast((row) => row.name === name);
  }

  script(name: string): BrunoScript | undefined {
    const block = this.find(name);
    return block && { code: block.text, place: { ...block.place, line: block.textLine } };
  }
}

/** `collection.bru` or `folder.bru`. */
export function readBruLevel(file: SourceFile): BrunoLevel {
  const bru = new BruFile(file);
  return readLevel(bru, bru.row('auth', 'mode'));
}

/** Undefined for a file that is one of Bruno's apps. */
export function readBruRequest(file: SourceFile): BrunoRequest | undefined {
  const bru = new BruFile(file);
  const type = bru.row('meta', 'type')?.value ?? 'http';
  if (type === 'app') return undefined;
  const block = bru.blocks.findLast(({ name }) => REQUEST_BLOCK.test(name));
  if (!block) throw sourceError(bru.place, 'the request has no block such as "get" or "post"');
  const level = readLevel(bru, bru.row(block.name, 'auth'));
  // A block named just `body` is JSON, from before there were modes.
  const mode = bru.row(block.name, 'body') ?? { name: 'body', value: 'none', place: block.place };
  const body = readBody(bru, bru.find('body') ? 'json' : mode.value, mode.place);
  const isUnknownMode = !body && !['none', 'grpc', 'ws', ''].includes(mode.value);
  return {
    ...level,
    name: level.name || basename(file.path, '.bru'),
    type,
    description: bru.find('docs')?.text.trim(),
    method: block.name === 'http' ? (bru.row('http', 'method')?.value ?? '') : block.name,
    url: bru.row(block.name, 'url') ?? { value: '', place: block.place },
    pathParams: bru.rows('params:path'),
    body,
    assertions: bru.rows('assert'),
    settings: bru.rows('settings'),
    unknown: [
      ...level.unknown,
      ...(isUnknownMode ? [{ ...mode, name: `body: ${mode.value}` }] : []),
    ],
  };
}

export function readBruEnvironment(file: SourceFile): BrunoEnvironment {
  const bru = new BruFile(file);
  const secrets = bru.blocks
    .filter(({ name }) => /^vars:(secret$|externalsecrets:)/.test(name))
    .flatMap(({ rows }) => rows.map((row) => ({ ...row, value: '', isSecret: true })));
  return {
    name: basename(file.path, '.bru'),
    place: bru.place,
    extends: bru.rows('extends').map(({ name }) => name),
    variables: [...bru.rows('vars').map(toVariable), ...secrets],
  };
}

function readLevel(bru: BruFile, authMode: Row | undefined): BrunoLevel {
  const sequence = Number(bru.row('meta', 'seq')?.value);
  const unknown = bru.blocks.filter(
    ({ name }) => !REQUEST_BLOCK.test(name) && !OTHER_KNOWN_BLOCK.test(name),
  );
  return {
    name: bru.row('meta', 'name')?.value ?? '',
    place: bru.place,
    sequence: Number.isFinite(sequence) ? sequence : undefined,
    tags: bru.row('meta', 'tags')?.items ?? [],
    headers: bru.rows('headers'),
    auth: readAuth(bru, authMode),
    variables: bru.rows('vars:pre-request').map(removeLocalMark).map(toVariable),
    responseVariables: bru.rows('vars:post-response').map(removeLocalMark),
    scripts: {
      before: bru.script('script:pre-request'),
      after: bru.script('script:post-response'),
      tests: bru.script('tests'),
    },
    unknown: unknown.map(({ name, text, place }) => ({ name, value: text, place })),
  };
}

const removeLocalMark = (row: BruRow): BruRow => ({ ...row, name: row.name.replace(/^@/, '') });

function toVariable(row: BruRow): BrunoVariable {
  const type = row.annotations.findLast((name) => /^(string|number|boolean|object)$/.test(name));
  return { ...row, typed: parseTypedValue(type ?? 'string', row.value) };
}

function readAuth(bru: BruFile, modeRow: Row | undefined): BrunoAuth {
  const mode = modeRow?.value ?? 'none';
  const tokenParams = ['body', 'headers', 'queryparams'].flatMap((part) =>
    bru.rows(`${TOKEN_PARAMS}:${part}`).map((row) => ({ ...row, isInBody: part === 'body' })),
  );
  return {
    mode,
    place: (bru.find(`auth:${mode}`) ?? modeRow ?? bru).place,
    fields: new Map(bru.rows(`auth:${mode}`).map(({ name, value }) => [name, value])),
    tokenParams,
  };
}

function readBody(bru: BruFile, mode: string, fallback: SourcePlace): BrunoBody | undefined {
  const placeOf = (block: string): SourcePlace => bru.find(block)?.place ?? fallback;
  switch (mode) {
    case 'json':
    case 'text':
    case 'xml':
    case 'sparql': {
      const block = bru.find(`body:${mode}`) ?? bru.find('body');
      return { mode, text: block?.text ?? '', place: block?.place ?? fallback };
    }
    case 'graphql': {
      const [query, variables] = [bru.find('body:graphql'), bru.find('body:graphql:vars')];
      return {
        mode,
        query: query?.text ?? '',
        variables: variables?.text ?? '',
        place: placeOf('body:graphql'),
      };
    }
    case 'formUrlEncoded':
      return {
        mode: 'form',
        parts: bru.rows('body:form-urlencoded'),
        place: placeOf('body:form-urlencoded'),
      };
    case 'multipartForm':
      return {
        mode: 'multipart',
        parts: bru.rows('body:multipart-form').map(toPart),
        place: placeOf('body:multipart-form'),
      };
    case 'file':
      return { mode, parts: bru.rows('body:file').map(toPart), place: placeOf('body:file') };
    default:
      return undefined;
  }
}

/** `@file(a.png|b.png) @contentType(image/png)` */
function toPart(row: Row): BrunoPart {
  const suffix = /@contentType\(([^()]*)\)$/.exec(row.value);
  const value = row.value.slice(0, suffix?.index).trimEnd();
  const files = /^@file\((.*)\)$/s.exec(value)?.[1]?.split('|').filter(Boolean);
  return { ...row, value, files, contentType: suffix?.[1]?.trim() };
}
