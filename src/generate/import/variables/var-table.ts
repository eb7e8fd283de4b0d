import { isName } from '../../../language/syntax/lexer.js';
import { deepEqual, type Value, type ValueMap } from '../../../language/value.js';
import { toIdentifier, UniqueNames } from '../unique-names.js';

/** A setting with no `--env`, and in the environments where the source gives it. */
export interface Setting {
  value: Value;
  byEnvironment: ReadonlyMap<string, Value>;
}

export function isSameSetting(a: Setting, b: Setting): boolean {
  const toValue = ({ value, byEnvironment }: Setting): Value => [value, [...byEnvironment]];
  return deepEqual(toValue(a), toValue(b));
}

/** The `vars` of the configuration, which all the imported collections share. */
export class VarTable {
  private readonly settings = new Map<string, Setting>();
  private readonly names = new UniqueNames('_');

  /** Returns the var's name, which differs when another collection has that one. */
  declare(sourceName: string, setting: Setting): string {
    const base = toVarName(sourceName);
    const existing = this.settings.get(base);
    if (existing && isSameSetting(existing, setting)) return base;
    const name = this.names.claim(base);
    this.settings.set(name, setting);
    return name;
  }

  list(environment?: string): ValueMap {
    const entries = [...this.settings].flatMap(([name, { value, byEnvironment }]) => {
      const own = environment === undefined ? value : byEnvironment.get(environment);
      const isInherited = environment !== undefined && deepEqual(own, value);
      return own === undefined || isInherited ? [] : [[name, own] as const];
    });
    return Object.fromEntries(entries);
  }
}

/** The source's own spelling where it can be, so that `--var` takes the names that people know. */
export function toVarName(name: string): string {
  return isName(name) && name !== '__proto__' ? name : toIdentifier(name, 'value');
}
