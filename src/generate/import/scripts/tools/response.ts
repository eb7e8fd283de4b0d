import { STATUS_CODES } from 'node:http';
import type { Script } from '../interpreter/script.js';
import { memberOf } from '../javascript/objects.js';
import { field, index, literal, mapOf, refer, type Code } from '../symbolic/code.js';
import { toCode } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, DEFINED, term, TYPE, type JsValue, type Term } from '../symbolic/values.js';

const COMMON_STATUSES = [200, 201, 202, 204, 400, 401, 403, 404, 409, 500];

/** What each tool's object for a response is made of. */
export interface ResponseFields {
  status: Term;
  reason: Term;
  text: Term;
  bytes: Term;
  duration: Term;
  headers: Term;
  cookies: Term;
  /** Each is a copy of its own, as a script may change it. */
  body: () => Term;
  header: (name: JsValue) => JsValue;
  cookie: (name: JsValue) => Term;
  request: { method: Term; url: Term; path: Term; text: Term; body: Term; headers: Term };
}

export const readHeader = (headers: Term, name: JsValue): JsValue =>
  memberOf(headers, name.kind === 'constant' ? constant(String(name.value).toLowerCase()) : name);

/** `response` is 0 for the request that the script belongs to. */
export function readResponse(script: Script, response = 0): ResponseFields {
  if (response === 0 && script.phase === 'before')
    unsupported('it reads the request or its response before the request is sent');
  const read = (name: string): Code => refer({ kind: 'response', name, response });
  const readHeaders = (name: string): Term =>
    term(read(name), TYPE.map, { memberTypes: TYPE.string });
  const headers = readHeaders('headers');
  const reasons = mapOf(
    COMMON_STATUSES.map((code) => [String(code), literal(STATUS_CODES[code] ?? '')]),
  );
  return {
    status: term(read('status'), TYPE.number, { origin: { kind: 'status' } }),
    reason: term(index(reasons, read('status')), TYPE.string, { origin: { kind: 'reason' } }),
    text: term(read('text'), TYPE.string, { origin: { kind: 'text' } }),
    bytes: term(read('bytes'), TYPE.list),
    duration: term(read('duration'), TYPE.number),
    headers,
    cookies: term(read('cookies'), TYPE.map),
    body: () => term(read('body'), DEFINED, { origin: { kind: 'body' } }),
    header: (name) => readHeader(headers, name),
    cookie(name) {
      const cookie =
        name.kind === 'constant'
          ? field(read('cookies'), String(name.value))
          : index(read('cookies'), toCode(name));
      return term(cookie, TYPE.map | TYPE.undefined);
    },
    request: {
      method: term(read('request.method'), TYPE.string),
      url: term(read('request.url'), TYPE.string),
      path: term(read('request.path'), TYPE.string),
      text: term(read('request.text'), TYPE.string, { origin: { kind: 'text' } }),
      body: term(read('request.body'), DEFINED),
      headers: readHeaders('request.headers'),
    },
  };
}
