import { jsonpath } from 'json-p3';
import { preview } from '../preview.js';

const { Match, Search } = jsonpath.functions;

/**
 * The functions `match` and `search`. The standard lets an invalid pattern match nothing; one that is `written` in
 * the path itself is refused instead, since a filter with `\d` in it would otherwise seem to work.
 */
export function patternTest(name: 'match' | 'search', written?: string): (text: unknown, pattern: unknown) => boolean {
  try {
    if (written !== undefined) new Search({ throwErrors: true }).call('', written);
  } catch {
    const advice = 'it has no \\d, \\w, \\s, (?…) or lazy repetition: write [0-9] and the like';
    throw new SyntaxError(`${preview(written!)} is not an I-Regexp (RFC 9485), which ${name}() takes; ${advice}`);
  }
  const tester = name === 'match' ? new Match() : new Search();
  // The group keeps json-p3 from leaving one end open when the pattern anchors the other.
  return (text, pattern) =>
    typeof text === 'string' && typeof pattern === 'string' && tester.call(text, `(${pattern})`);
}
