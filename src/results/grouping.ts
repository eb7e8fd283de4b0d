/** `Map.groupBy`, which Node 20 lacks. */
export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

/** The first of the items that have the same key. Keys are compared as JSON. */
export const distinct = <T>(items: Iterable<T>, keyOf: (item: T) => unknown = (item) => item): T[] =>
  Array.from(groupBy(items, (item) => JSON.stringify(keyOf(item))).values(), ([first]) => first);
