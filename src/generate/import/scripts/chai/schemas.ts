import { isMap, type Value } from '../../../../language/value.js';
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

/** tv4 knows no formats unless they are added. */
function withoutFormats(schema: Value): Value {
  if (Array.isArray(schema)) return schema.map(withoutFormats);
  if (!isMap(schema)) return schema;
  const kept = Object.entries(schema).filter(
    ([key, value]) => key !== 'format' || typeof value !== 'string',
  );
  return Object.fromEntries(
    kept.map(([key, value]) => [key, key === 'enum' ? value : withoutFormats(value)]),
  );
}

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
    return fromCondition(checkSchema(data, schema, withoutFormats));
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

export function createAjv(): Host {
  const validator = hostObject('ajv', {
    validate: (schema, data) => fromCondition(checkSchema(data, schema)),
    compile(schema) {
      const { call } = hostFunction('validate', (data) => fromCondition(checkSchema(data, schema)));
      return hostObject('validate', { errors: NO_ERRORS }, { call });
    },
    errors: NO_ERRORS,
    errorsText: () => NO_ERRORS,
  });
  return { kind: 'host', name: 'Ajv', construct: () => validator };
}
