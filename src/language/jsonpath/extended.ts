import { JSONPath } from 'jsonpath-plus';
import { messageOf, UserError } from '../errors.js';
import { didYouMean } from '../suggest.js';
import { isNumber, type Value } from '../value.js';
import type { Query } from './query.js';
import { CheckedScript } from './script.js';
import { NAME } from './spelling.js';

const TYPES = ['array', 'boolean', 'integer', 'null', 'number', 'object', 'scalar', 'string'];

// jsonpath-plus has no syntax errors: what it cannot read matches nothing. So this says what it can read.
const QUOTED_NAME = String.raw`(?:\$?[\w\x80-\uffff][\w\x80-\uffff ./+-]*)`;
const QUOTED = `'${QUOTED_NAME}'|"${QUOTED_NAME}"`;
const BRACKET = String.raw`\[(?:\*|\d+(?:,\d+)*|(?:-?\d+)?:(?:-?\d+)?(?::(?:-?\d+)?)?|(?:${QUOTED})(?:, ?(?:${QUOTED}))*)\]`;
const READABLE = new RegExp(String.raw`^\$(?:\.\.?(?:\*|${NAME})|(?:\.\.)?${BRACKET}|\^)*(?:~|@\w+\(\))?`);

/** Throws an Error whose message says what is wrong with the path. */
export function parseExtended(path: string): Query {
  // Its caches have no bound of their own.
  JSONPath.clearCache();
  const scripts = JSONPath.toPathArray(path).filter((step) => /^\??\(.*\)$/.test(step));
  const outline = scripts.reduce((rest, script) => rest.replace(`[${script}]`, '[0]'), path);
  checkOutline(outline);
  for (const script of scripts) {
    if (/[['"]\??\(/.test(script))
      throw new Error('a jsonpath-plus filter cannot hold another, or text that starts with (');
    // A script is parsed, and so checked, when it first meets an item.
    run(`$[${script}]`, [null]);
  }
  return {
    select(root) {
      try {
        return run(path, root);
      } catch (error) {
        throw new UserError('evaluation', `${path} failed: ${messageOf((error as Error).cause ?? error)}`);
      }
    },
  };
}

function checkOutline(outline: string): void {
  const rest = outline.slice(READABLE.exec(outline)?.[0].length ?? 0);
  if (/^\[-\d+\]/.test(rest)) throw new Error('jsonpath-plus has no negative index; write [-1:] for the last item');
  if (rest.startsWith('[?'))
    throw new Error('beside an extension of jsonpath-plus, a filter is written [?(…)], on one line');
  if (rest) throw new Error(`jsonpath-plus cannot read the part that starts with ${JSON.stringify(rest[0])}`);
  const type = /@(\w+)\(\)$/.exec(outline)?.[1];
  if (type !== undefined && !TYPES.includes(type))
    throw new Error(`there is no type "${type}"${didYouMean(type, TYPES) || `; the types are ${TYPES.join(', ')}`}`);
}

function run(path: string, root: Value): Value[] {
  const found: unknown = JSONPath({
    // Its own tests for these two types leave out large integers.
    path: path.replace(/@(number|integer)\(\)$/, '@exact-$1()'),
    customTypes: {
      'exact-number': isNumber,
      'exact-integer': (value: unknown) => typeof value === 'bigint' || Number.isInteger(value),
    },
    json: root as object,
    eval: CheckedScript,
    wrap: true,
  });
  return (found ?? []) as Value[];
}
