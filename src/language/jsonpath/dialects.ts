import { messageOf, UserError } from '../errors.js';
import { LIMITS } from '../limits.js';
import { preview } from '../preview.js';
import type { Query } from './query.js';
import { syntaxOf } from './spelling.js';
import { parseStandard, positionOf } from './standard.js';

const EXTENSION = /\^|(?<!=\s?)~|@(?:parent|parentProperty|property|root|path)\b|[@.]\w+\(|[=!]==|\[\(/;

const ADVICE: [RegExp, string][] = [
  [/^\s*$/, 'write $ for the whole body'],
  [/^\{\{|^\$\{/, 'a JSONPath is not a template'],
  [/^\/|^\$\//, 'for XML, use xpath()'],
  [/=~/, "write search(@.name, 'pattern') to match a pattern"],
  [/[^=!<>]=[^=]/, 'compare with =='],
  [/\s(?:and|or)\s/, 'join conditions with && and ||'],
  [/\.(?:length|size)\(\)/, 'count with len() in an expression, or with length(@.name) in a filter'],
  [/[\]A-Za-z_$]\.\d+(?![\w-])/, 'write an index in brackets, as in $.items[0]'],
  [/^\$\w|^@\w|\.[$@\d]\w*(?![\w(])|\.\w+[ :/]\w|\[[A-Za-z_]/, "write such a name in quotes, as in $['@type']"],
];

/** The standard decides what a path means. Only one that it refuses, and that needs jsonpath-plus, goes there. */
export async function parseQuery(path: string, written: string): Promise<Query> {
  const syntax = syntaxOf(path);
  const invalid = (reason: string): UserError => {
    const advice = ADVICE.find(([pattern]) => pattern.test(syntax))?.[1];
    const message = `${preview(written, 200)} is not valid JSONPath: ${reason}${advice ? `; ${advice}` : ''}`;
    return new UserError('invalid-jsonpath', message);
  };
  // Both libraries recurse once for each of these.
  if ((syntax.match(/[(?!]|&&|\|\|/g)?.length ?? 0) > LIMITS.expressionDepth * 2)
    throw invalid(`it has more than ${LIMITS.expressionDepth * 2} filters, parentheses and logical operators`);
  try {
    return parseStandard(path);
  } catch (error) {
    if (!EXTENSION.test(syntax)) {
      const position = path === written.trimEnd() ? positionOf(error) : undefined;
      const reason = messageOf(error).replace(/ \('[^]*':-?\d+\)$/, '');
      throw invalid(inPlainWords(reason) + (position === undefined ? '' : ` at character ${position + 1}`));
    }
  }
  const { parseExtended } = await import('./extended.js');
  try {
    return parseExtended(path);
  } catch (error) {
    throw invalid(messageOf(error).replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase()));
  }
}

const inPlainWords = (reason: string): string =>
  reason
    .replace(/can't backup beyond start|bald descendant segment/, 'expected a name')
    .replace(/(?:shorthand selector|(?:filter selector|descendent selection) token|token) (?=')/, '')
    .replace(/'TOKEN_(\w+)'/g, (_, kind: string) => TOKENS[kind] ?? kind.toLowerCase().replaceAll('_', ' '))
    .replace("found ''", 'found nothing')
    .replace(/ {2,}/g, ' ');

const TOKENS: Record<string, string> = { COMMA: "','", COLON: "':'", RBRACKET: "']'", RPAREN: "')'", EOF: 'the end' };
