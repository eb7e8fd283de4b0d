import { isMap, type Value } from '../../../../language/value.js';
import type { Dialect } from '../interpreter/script.js';
import { hostFunction, hostObject } from '../javascript/hosts.js';
import { matchesSchema } from '../symbolic/conditions.js';
import { fromCondition, toStatic } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import type { Condition, Host, JsValue } from '../symbolic/values.js';

/** A schema for a part of the body becomes one for the whole body. */
export function checkSchema(
  subject: JsValue,
  written: JsValue,
  adapt = (schema: Value): Value => schema,
): Condition {
  if (written.kind === 'unknown') unsupported(written.reason);
  let schema = adapt(
    toStatic(written) ?? unsupported('the schema is computed while the script runs'),
  );
  let part = subject.kind === 'term' ? subject : undefined;
  for (; typeof part?.owner?.key === 'string'; part = part.owner.term) {
    if (/"\$(?:ref|schema)"/.test(JSON.stringify(schema)))
      unsupported('a schema with "$ref" or "$schema" is for a part of the body');
    const { key } = part.owner;
    schema = { type: 'object', required: [key], properties: { [key]: schema } };
  }
  return part?.origin?.kind === 'body'
    ? matchesSchema(schema)
    : unsupported('the schema is not for the body or a field of it');
}

/** A field of that name has a schema for its value, and so stays. */
function withoutKeyword(schema: Value, keyword: string): Value {
  if (Array.isArray(schema)) return schema.map((item) => withoutKeyword(item, keyword));
  if (!isMap(schema)) return schema;
  const kept = Object.entries(schema).filter(([key, value]) => key !== keyword || isMap(value));
  return Object.fromEntries(
    kept.map(([key, value]) => [
      key,
      key === 'enum' || key === 'const' ? value : withoutKeyword(value, keyword),
    ]),
  );
}

/** Postman has Ajv 6, which ignores `nullable` unless it is told otherwise. */
export const withoutNullable = (schema: Value): Value => withoutKeyword(schema, 'nullable');

/** tv4 knows no formats unless they are added. */
const forTv4 = (schema: Value): Value => withoutKeyword(withoutNullable(schema), 'format');

const NO_ERRORS: JsValue = { kind: 'unknown', reason: "a validator's errors are not kept" };

export function createTv4(): Host {
  function validate(
    data: JsValue,
    schema: JsValue,
    _recursive: JsValue,
    bansUnknown: JsValue,
  ): JsValue {
    if (bansUnknown.kind !== 'constant' || bansUnknown.value)
      unsupported("tv4's banUnknownProperties has no counterpart");
    return fromCondition(checkSchema(data, schema, forTv4));
  }
  const withResult = (...args: [JsValue, JsValue, JsValue, JsValue]): JsValue =>
    hostObject('the result of tv4', {
      valid: validate(...args),
      error: NO_ERRORS,
      errors: NO_ERRORS,
    });
  const validateResult = (
    data: JsValue,
    schema: JsValue,
    recursive: JsValue,
    bans: JsValue,
  ): JsValue => withResult(data, schema, recursive, bans);
  return hostObject('tv4', {
    validate,
    validateResult,
    validateMultiple: validateResult,
    error: NO_ERRORS,
  });
}

export function createAjv(dialect: Dialect): Host {
  function construct([options]: JsValue[]): Host {
    const settings = options && toStatic(options);
    const knowsNullable = dialect !== 'postman' || (isMap(settings) && settings.nullable === true);
    const validate = (schema: JsValue, data: JsValue): JsValue =>
      fromCondition(checkSchema(data, schema, knowsNullable ? undefined : withoutNullable));
    return hostObject('ajv', {
      validate,
      compile(schema) {
        const { call } = hostFunction('validate', (data) => validate(schema, data));
        return hostObject('validate', { errors: NO_ERRORS }, { call });
      },
      errors: NO_ERRORS,
      errorsText: () => NO_ERRORS,
    });
  }
  return { kind: 'host', name: 'Ajv', construct };
}
