import { tryParseJson } from '../../../../language/json.js';
import { isMap, isNumber, type Value } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import { call, refer } from '../symbolic/code.js';
import { isJson } from '../symbolic/conditions.js';
import { toCode, toStatic, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  arrayOf,
  constant,
  DEFINED,
  isUndefined,
  objectOf,
  term,
  TYPE,
  type JsValue,
} from '../symbolic/values.js';

export function fromValue(script: Script, value: Value): JsValue {
  if (Array.isArray(value))
    return arrayOf(
      value.map((item) => fromValue(script, item)),
      script.birth,
    );
  if (isMap(value))
    return objectOf(
      Object.entries(value).map(([key, each]) => [key, fromValue(script, each)]),
      script.birth,
    );
  return constant(isNumber(value) ? Number(value) : ArrayBuffer.isView(value) ? undefined : value);
}

export function parseJson(script: Script, text: JsValue): JsValue {
  if (text.kind === 'constant')
    return fromValue(
      script,
      tryParseJson(String(text.value)) ??
        unsupported('JSON.parse() is given text that is not JSON'),
    );
  const [part] = toCode(text).parts;
  if (
    text.kind !== 'term' ||
    text.origin?.kind !== 'text' ||
    typeof part !== 'object' ||
    part.kind !== 'response'
  ) {
    return term(call('from_json', toCode(toText(text))), DEFINED);
  }
  if (part.name !== 'text') return term(refer({ ...part, name: 'request.body' }), DEFINED);
  const body = term(refer({ ...part, name: 'body' }), DEFINED, { origin: { kind: 'body' } });
  script.require(isJson(body));
  return body;
}

export function stringify(value: JsValue, replacer: JsValue, indent: JsValue): JsValue {
  if (replacer.kind !== 'constant' || !isUndefined(indent))
    unsupported('JSON.stringify() with a replacer or an indent has no counterpart');
  const known = toStatic(value);
  return known === undefined
    ? term(call('to_json', toCode(value)), TYPE.string)
    : constant(JSON.stringify(known));
}
