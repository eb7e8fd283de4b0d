import type { FieldClaim } from './field-claims.js';
import type { Symptom } from './model.js';

/** How a schema or rules report several values of a list or a map at once. */
const SEVERAL_VALUES = /\[\*\]: /;

/**
 * The keys of a map are data, so `$.stock.oslo` and `$.stock.rome` are one field. An object is known
 * to be a map once a check has reported its values together.
 */
export function mergeMapValues(claims: Map<Symptom, FieldClaim[]>): void {
  const maps = new Set<string>();
  for (const [{ check }, [claim]] of claims) {
    const key = claim && toMapKey(claim);
    if (key && SEVERAL_VALUES.test(check.message)) maps.add(key);
  }
  if (maps.size === 0) return;
  for (const claim of [...claims.values()].flat()) {
    const { parent } = claim.field;
    if (!parent || !maps.has(toMapKey(claim) ?? '')) continue;
    const { pattern, name, siblings } = parent;
    claim.field = { ...claim.field, pattern: `${pattern}[*]`, name: `${name}[*]`, siblings };
  }
}

function toMapKey({ target, field, fault }: FieldClaim): string | undefined {
  const isNamedField = field.parent !== undefined && !field.pattern.endsWith('[*]');
  if (fault !== 'type' || !isNamedField) return undefined;
  return `${target.key} ${field.parent?.pattern}`;
}
