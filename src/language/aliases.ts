import { getOwn, type ValueMap } from './value.js';

/** Gives a field a second key, which can be read but is not listed. */
export function addAlias(map: ValueMap, alias: string, key: string): void {
  Object.defineProperty(map, alias, {
    configurable: true,
    get(this: ValueMap) {
      return getOwn(this, key);
    },
  });
}

export function isAlias(map: object, key: string): boolean {
  return Object.getOwnPropertyDescriptor(map, key)?.get !== undefined;
}

/** A shallow copy. Spreading would lose the aliases. */
export function copyWithAliases(map: ValueMap): ValueMap {
  const hasAliases = Object.getOwnPropertyNames(map).length > Object.keys(map).length;
  if (!hasAliases) return { ...map };
  return Object.defineProperties({}, Object.getOwnPropertyDescriptors(map));
}
