import { stringifyJson } from '../../../language/json.js';
import { entriesInOrder, withKeyOrder } from '../../../language/key-order.js';
import { isMap, isNumber, type Value, type ValueMap } from '../../../language/value.js';
import { isCredential } from '../secrets/credentials.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { printTemplate } from '../templates.js';

/** Literal data for a place that takes templates, with its credentials as secrets. */
export function printValue(
  name: string,
  value: Value,
  secrets: SecretStore,
  isSecret = false,
): Value {
  if (typeof value === 'string') return printTemplate(secrets.hideField(name, [value], isSecret));
  if (isNumber(value)) return printNumber(name, value, secrets, isSecret);
  if (Array.isArray(value)) return value.map((item) => printValue(name, item, secrets, isSecret));
  if (!isMap(value)) return value;
  return toOrderedMap(
    entriesInOrder(value).map(([key, item]) => [
      printTemplate([key]),
      printValue(key, item, secrets, isSecret),
    ]),
  );
}

export function printNumber(
  name: string,
  number: Value,
  secrets: SecretStore,
  isSecret = false,
): Value {
  const text = stringifyJson(number);
  const isHidden = isSecret || isCredential(name, text);
  return isHidden ? `{{ from_json(${secrets.read(name, text).code}) }}` : number;
}

export function toOrderedMap(entries: readonly (readonly [string, Value])[]): ValueMap {
  const keys = entries.map(([key]) => key);
  return withKeyOrder(Object.fromEntries(entries), keys);
}
