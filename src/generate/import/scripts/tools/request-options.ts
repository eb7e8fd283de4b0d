// Reads the request that a script passes to `sendRequest`.
import type { ImportedBody, ImportedPairs } from '../../model.js';
import type { Script } from '../interpreter/script.js';
import type { Effect, PrintText } from '../interpreter/steps.js';
import { call } from '../symbolic/code.js';
import { staticText, toCode, toStatic, toTerm, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  isUndefined,
  term,
  TYPE,
  typesOf,
  UNDEFINED,
  type JsValue,
} from '../symbolic/values.js';
import { toTitle } from './common.js';

type Pairs = (readonly [JsValue, JsValue])[];
type Fields = (name: string) => JsValue;

const KNOWN_KEYS = [
  'url',
  'method',
  'header',
  'headers',
  'body',
  'data',
  'params',
  'timeout',
  'name',
  'description',
];

function readFields(script: Script, input: JsValue, what: string): Fields {
  const value = script.narrow(input);
  if (value.kind !== 'object')
    return unsupported(
      value.kind === 'unknown' ? value.reason : `${what} is not written out in the script`,
    );
  return (name) => script.narrow(value.fields.get(name) ?? UNDEFINED);
}

/** Fails now if it cannot be printed later. */
function asText(value: JsValue): JsValue {
  const text = value.kind === 'term' ? value : toText(value);
  toTerm(text);
  return text;
}

function readPairs(script: Script, value: JsValue): Pairs {
  if (isUndefined(value)) return [];
  if (value.kind === 'object')
    return [...value.fields].map(([name, each]) => [constant(name), asText(script.narrow(each))]);
  const lines =
    value.kind === 'constant' ? String(value.value).split('\n').map(constant) : undefined;
  const items =
    lines ??
    (value.kind === 'array'
      ? value.items
      : unsupported('the headers or fields are not written out in the script'));
  return items.flatMap((item): Pairs => {
    if (item.kind === 'constant') {
      const [name = '', ...rest] = String(item.value).split(':');
      return name.trim() === '' ? [] : [[constant(name.trim()), constant(rest.join(':').trim())]];
    }
    const pair = readFields(script, item, 'a header or a field');
    if (toStatic(pair('type')) === 'file') unsupported('the script uploads a file');
    return toStatic(pair('disabled')) === true
      ? []
      : [[asText(pair('key')), asText(pair('value'))]];
  });
}

const printPairs = (pairs: Pairs, print: PrintText): ImportedPairs =>
  pairs.map(([name, value]) => [print(name), print(value)]);

interface Body {
  print: (print: PrintText) => ImportedBody;
  contentType?: string;
}

function textBody(value: JsValue, contentType: string): Body {
  const text = asText(value);
  return { print: (print) => ({ kind: 'text', text: print(text) }), contentType };
}

const jsonBody = (value: JsValue): Body =>
  textBody(term(call('to_json', toCode(value)), TYPE.string), 'application/json');

function readPostmanBody(script: Script, value: JsValue): Body | undefined {
  if (isUndefined(value)) return undefined;
  if (typesOf(value) === TYPE.string) return textBody(value, 'text/plain');
  const body = readFields(script, value, 'the body');
  const mode = isUndefined(body('mode')) ? 'raw' : staticText(body('mode'), 'the mode of the body');
  if (mode === 'file' || mode === 'graphql')
    unsupported(`a body of the mode "${mode}" has no counterpart in a script`);
  if (mode === 'urlencoded' || mode === 'formdata') {
    const pairs = readPairs(script, body(mode));
    if (mode === 'urlencoded')
      return { print: (print) => ({ kind: 'form', fields: printPairs(pairs, print) }) };
    return {
      print: (print) => ({
        kind: 'multipart',
        parts: printPairs(pairs, print).map(([name, text]) => ({ name, content: { text } })),
      }),
    };
  }
  // Postman takes an unknown mode for "raw".
  const raw = body('raw');
  if (isUndefined(raw)) return undefined;
  const isJson = JSON.stringify(toStatic(body('options')) ?? null).includes('"json"');
  const text = typesOf(raw) & TYPE.string ? raw : term(call('to_json', toCode(raw)), TYPE.string);
  return textBody(text, isJson ? 'application/json' : 'text/plain');
}

function readAxiosBody(value: JsValue): Body | undefined {
  if (isUndefined(value)) return undefined;
  return typesOf(value) === TYPE.string
    ? textBody(value, 'application/x-www-form-urlencoded')
    : jsonBody(value);
}

export function readRequest(
  script: Script,
  input: JsValue,
): (Effect & { kind: 'request' })['build'] {
  const isUrl = input.kind === 'constant' || (input.kind === 'term' && input.types & TYPE.string);
  const field: Fields = isUrl
    ? (name) => (name === 'url' ? input : UNDEFINED)
    : readFields(script, input, 'the request');
  const extra =
    input.kind === 'object' && [...input.fields.keys()].find((key) => !KNOWN_KEYS.includes(key));
  if (extra) unsupported(`"${extra}" of a request in a script has no counterpart`);
  if (!(typesOf(field('url')) & TYPE.string)) unsupported('the URL is not text');

  const url = asText(field('url'));
  const method = isUndefined(field('method'))
    ? 'GET'
    : staticText(field('method'), 'the method').toUpperCase();
  const isPostman = script.dialect === 'postman';
  const headers = readPairs(
    script,
    isPostman && !isUndefined(field('header')) ? field('header') : field('headers'),
  );
  const query = isPostman ? [] : readPairs(script, field('params'));
  const body = isPostman ? readPostmanBody(script, field('body')) : readAxiosBody(field('data'));
  if (
    body?.contentType &&
    !headers.some(([name]) => toTitle(name).toLowerCase() === 'content-type')
  ) {
    headers.push([constant('Content-Type'), constant(body.contentType)]);
  }
  const path = toTitle(url).replace(/^\w+:\/\/[^/]*|\?.*|…/g, '');
  return (print) => ({
    name: `${method} ${/\w/.test(path) ? path : 'from a script'}`,
    method,
    url: print(url),
    headers: printPairs(headers, print),
    ...(query.length > 0 && { query: printPairs(query, print) }),
    ...(body && { body: body.print(print) }),
  });
}
