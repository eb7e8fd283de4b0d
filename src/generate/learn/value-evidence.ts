// What the values at one path show of the values to come.
import { createFormats } from '../../json-schema/reading/formats.js';
import { stringifyJson } from '../../language/json.js';
import { isInteger } from '../../language/numbers/decimal.js';
import { isNumber, type Value } from '../../language/value.js';
import type { Shape } from '../../results/model.js';

const MIN_VALUES_FOR_FORMAT = 3;
const NAME_OF_ID = /(?:^|_)id$|[a-z]I[dD]$/;
const NAME_WITH_FORMAT = /_at$|[a-z]At$|[ug]uid$|timestamp$/;
const FORMATS = createFormats({ rules: new Map(), types: new Map(), formats: new Map() });

/** Only an id: a price of 10 may be 10.5 tomorrow. */
export function isAlwaysInteger(values: readonly Value[], name: string): boolean {
  const numbers = NAME_OF_ID.test(name) ? values.filter(isNumber) : [];
  return numbers.length > 0 && numbers.every(isInteger);
}

/** One value may have a format by chance, unless the field's name says so too. */
export function findFormat(
  shape: Shape,
  values: readonly Value[],
  name: string,
): string | undefined {
  const format = shape.format === 'local-date-time' ? 'iso-date-time' : shape.format;
  if (format === undefined) return undefined;
  const texts = values.filter((value) => typeof value === 'string');
  if (!hasDistinctValues(texts, NAME_WITH_FORMAT.test(name) ? 1 : MIN_VALUES_FOR_FORMAT)) {
    return undefined;
  }
  // A shape's formats are looser than a schema's: they allow a time with no seconds.
  return texts.every((text) => FORMATS.get(format)?.accepts(text)) ? format : undefined;
}

export function hasDistinctValues(values: readonly Value[], count: number): boolean {
  if (values.length < count) return false;
  const seen = new Set<string>();
  return values.some((value) => seen.add(stringifyJson(value)).size >= count);
}
