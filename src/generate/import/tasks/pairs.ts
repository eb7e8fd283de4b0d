import type { Value, ValueMap } from '../../../language/value.js';
import type { ImportedPairs } from '../model.js';
import { printTemplate } from '../templates.js';
import { toOrderedMap } from '../variables/print-value.js';
import type { TaskContext } from './context.js';

/** A name that comes twice gets a list. */
export function groupEntries(entries: readonly (readonly [string, Value])[]): ValueMap {
  const groups = new Map<string, Value[]>();
  for (const [name, value] of entries) groups.set(name, [...(groups.get(name) ?? []), value]);
  return toOrderedMap(
    [...groups].map(([name, values]) => [name, values.length > 1 ? values : (values[0] ?? null)]),
  );
}

/** For `query` and `form`. */
export function printPairs(pairs: ImportedPairs, context: TaskContext): ValueMap {
  const { binder, secrets, source } = context;
  const entries = pairs.map(([nameText, value]) => {
    const name = printTemplate(binder.bindText(nameText));
    const isSecret = name === source.credentialName;
    return [
      name,
      printTemplate(secrets.hideField(name, binder.bindText(value), isSecret)),
    ] as const;
  });
  return groupEntries(entries);
}
