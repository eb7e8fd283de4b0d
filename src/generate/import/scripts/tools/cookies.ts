import { memberOf } from '../javascript/objects.js';
import {
  binary,
  call,
  conditional,
  field,
  lambda,
  literal,
  refer,
  withDefault,
} from '../symbolic/code.js';
import { hasType } from '../symbolic/conditions.js';
import { choose, staticText, toCode } from '../symbolic/convert.js';
import { constant, DEFINED, term, TYPE, UNDEFINED, type JsValue } from '../symbolic/values.js';
import type { ResponseFields } from './response.js';
import type { Variables } from './variables.js';

const OPTIONAL_TEXT = TYPE.string | TYPE.undefined;
const NEVER = '9999-01-01T00:00:00Z';

/** The value that this response gave the cookie. */
export const readSetCookie = (fields: ResponseFields, name: JsValue): JsValue =>
  memberOf({ ...fields.cookie(name), memberTypes: TYPE.string }, constant('value'));

/** The jar, after this response: what it set or removed, and otherwise what was sent. */
export function readJarCookie(fields: ResponseFields, variables: Variables, key: JsValue): JsValue {
  const name = staticText(key, 'the name of the cookie');
  const cookie = fields.cookie(key).code;
  const expiry = call('time', withDefault(field(cookie, 'expires'), literal(NEVER)));
  // Max-Age wins over Expires.
  const life = withDefault(
    field(cookie, 'max_age'),
    binary(expiry, '-', call('now', literal('ms'))),
  );
  const pattern = literal(`(?:^|; )${name.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')}=([^;]*)`);
  const sent = call('regex', field(fields.request.headers.code, 'cookie'), pattern);
  const value = withDefault(field(cookie, 'value'), sent);
  const code = conditional(binary(life, '>', literal(0)), value, toCode(UNDEFINED));
  return variables.keep(`jar ${name}`, term(code, OPTIONAL_TEXT));
}

/** `Set-Cookie` as a list. Here its lines are joined by commas, which dates have too. */
export function listSetCookies({ header, cookies }: ResponseFields): JsValue {
  const joined = toCode(header(constant('set-cookie')));
  const name = refer({ kind: 'item', name: 'cookie' });
  const pattern = call('concat', literal('(?:^|, )('), name, literal('=.*?)(?:, [^ ;]+=|$)'));
  const lines = call(
    'map',
    call('keys', cookies.code),
    lambda(name, call('regex', joined, pattern)),
  );
  const isSent = hasType(term(joined, OPTIONAL_TEXT), DEFINED);
  return choose(isSent, term(lines, TYPE.list, { memberTypes: TYPE.string }), UNDEFINED);
}
