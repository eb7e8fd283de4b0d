/**
 * Those of `items` that are valid together, found by halving. Later items are tried first: an edit
 * of a YAML anchor may be valid only once its aliases, which follow it, have been edited.
 */
export async function keepValid<T>(
  items: readonly T[],
  isValid: (items: T[]) => Promise<boolean>,
  kept: T[] = [],
): Promise<T[]> {
  if (items.length === 0) return kept;
  const all = [...items, ...kept];
  if (await isValid(all)) return all;
  if (items.length === 1) return kept;
  const middle = Math.floor(items.length / 2);
  const later = await keepValid(items.slice(middle), isValid, kept);
  return keepValid(items.slice(0, middle), isValid, later);
}
