import { isName } from '../../language/syntax/lexer.js';
import { STEP_FIELDS } from '../../suite/model.js';
import { GLOBAL_NAMES } from '../../suite/tasks/keys.js';
import { toSnakeCase } from '../names.js';

const RESERVED_NAMES = new Set([
  ...STEP_FIELDS,
  ...GLOBAL_NAMES,
  'self',
  'assert',
  'sleep',
  'loop',
]);
const MAX_NAME_LENGTH = 50;
/** Devices on Windows, and the name of the configuration. */
const RESERVED_FILE_NAME = /^(con|prn|aux|nul|com[\d¹²³]|lpt[\d¹²³]|pipeproof)$/;

/** Hands out each name once, with a number after it from the second time on. */
export class UniqueNames {
  private readonly used: Set<string>;
  private readonly nextNumbers = new Map<string, number>();

  constructor(
    private readonly separator: string,
    used: Iterable<string> = [],
  ) {
    this.used = new Set(used);
  }

  has(name: string): boolean {
    return this.used.has(name);
  }

  add(name: string): void {
    this.used.add(name);
  }

  claim(base: string): string {
    let name = base;
    let number = this.nextNumbers.get(base) ?? 2;
    while (this.used.has(name)) name = `${base}${this.separator}${number++}`;
    this.nextNumbers.set(base, number);
    this.used.add(name);
    return name;
  }
}

/** Shortened between words where it can be. */
function toShortSnakeCase(text: string): string {
  const characters = Array.from(toSnakeCase(text.normalize('NFKC')).replace(/\p{M}/gu, ''));
  if (characters.length <= MAX_NAME_LENGTH) return characters.join('');
  const cut = characters.slice(0, MAX_NAME_LENGTH + 1).join('');
  return cut.replace(/_[^_]*$/, '');
}

/** A name that an expression can read. `noun` is added to one that cannot stand alone. */
export function toIdentifier(text: string, noun: string): string {
  const name = toShortSnakeCase(text);
  if (isName(name) && !RESERVED_NAMES.has(name)) return name;
  const candidates = [`${name}_${noun}`, `${noun}_${name}`];
  return (name && candidates.find(isName)) || noun;
}

/** One part of a path. It is in lower case, and has no dot, no slash and no leading `_`. */
export function toFileName(text: string, noun: string): string {
  const name = toShortSnakeCase(text).replaceAll('_', '-') || noun;
  return RESERVED_FILE_NAME.test(name) ? `${name}-${noun}` : name;
}
