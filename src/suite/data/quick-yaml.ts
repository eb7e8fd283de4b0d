import yaml from 'js-yaml';
import { LIMITS } from '../../language/limits.js';
import type { Value } from '../../language/value.js';

/** Plain scalars that the two parsers read differently: long or oddly spelled numbers, `<<`, and aliases or tags. */
const AMBIGUOUS = /^(?:[-+]?(?:\d{16,}|0[\dbox_]\w*|\d[\d.]*_[\d._]*|\.\d\S*|\.(?:inf|nan))|<<)$|^[*!]/i;

/**
 * Reads a large description or table several times faster than the parser that keeps places. Undefined leaves the
 * file to that parser: when it is invalid, or has anything on which the two could disagree.
 */
export function parseQuickly(text: string): Value | undefined {
  const starts: number[] = [];
  const listener = (event: string, { position, kind }: yaml.State): void => {
    if (event === 'open') {
      if (starts.push(position) > LIMITS.dataDepth) throw new RangeError('too deep');
      return;
    }
    const start = starts.pop()!;
    if (kind === 'mapping' || kind === 'sequence') return;
    const written = text
      .slice(start, position)
      .replace(/^(?:\s|#.*|&\S+)*/, '')
      .trimEnd();
    const isRespelledKey = text[position] === ':' && /^(?:[-+.\d]*[.e][\d]*|~|null|true|false)$/i.test(written);
    if (AMBIGUOUS.test(written) || isRespelledKey) throw new RangeError('ambiguous');
  };
  try {
    const value = yaml.load(text, { schema: yaml.CORE_SCHEMA, listener }) as Value;
    return /:\s+\{\{/.test(text) ? undefined : value;
  } catch {
    return undefined;
  }
}
