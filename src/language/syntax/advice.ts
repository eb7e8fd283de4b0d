import { getOwn } from '../value.js';

const CURLY_QUOTE = 'use straight quotes';
const NO_NULL_TEST = 'write "== null"';

/** What to write in place of a token that belongs to some other language. */
const INSTEAD: Record<string, string> = {
  '=': 'to compare, write "=="',
  '===': 'write "=="',
  '!==': 'write "!="',
  '<>': 'write "!="',
  '&&': 'write "and", or "&" between steps',
  '||': 'write "or"',
  '!': 'write "not"',
  '?': 'write "a if condition else b"',
  '->': 'between steps, write ">>"',
  '=>': 'write ">=", or ">>" between steps',
  ';': 'between steps, write ">>"',
  $: `a JSONPath goes in quotes, as in jsonpath(body, '$.id')`,
  '!{{': '!{{n}} belongs in a request; here, name the argument in "params"',
  '{{': 'inside an expression or a pipeline, write names without "{{ }}"',
  contains: 'write "item in list"',
  null: NO_NULL_TEST,
  none: NO_NULL_TEST,
  None: NO_NULL_TEST,
  undefined: 'write "is not defined"',
  '“': CURLY_QUOTE,
  '”': CURLY_QUOTE,
  '‘': CURLY_QUOTE,
  '’': CURLY_QUOTE,
};

/** The end of a message about an unexpected token, or nothing. */
export function adviceOnToken(token: string): string {
  const advice = getOwn(INSTEAD, token);
  return advice === undefined ? '' : `; ${advice}`;
}
