import type { Node } from '../../../fields/node.js';
import type { Snippet } from '../../../language/source.js';
import { readBlock } from './block-collections.js';
import { UNSUPPORTED, YamlCursor } from './cursor.js';

const DOCUMENT_START = /--- *\n/y;
const DOCUMENT_MARK = /^(?:---|\.\.\.)/m;
/** Line breaks to some readers only, and characters that `yaml` gives a meaning. */
const UNUSUAL_CHARACTER = /[\0-\x08\v-\x1f\x85\u2028\u2029\ufeff]/;

/**
 * Reads everyday YAML about ten times as fast as `yaml`, which took a third of a large suite's run.
 * It reports no error: a file that is invalid, or has anchors, tags or other rare syntax, gives
 * undefined and is left to `yaml`. A property test holds the two to the same values and spans.
 */
export function tryParseQuickYaml(file: Snippet): Node | undefined {
  const cursor = new YamlCursor(file);
  cursor.skipToContent();
  if (cursor.indent === 0 && cursor.skip(DOCUMENT_START)) cursor.skipToContent();
  if (UNUSUAL_CHARACTER.test(file.text) || DOCUMENT_MARK.test(file.text.slice(cursor.offset))) {
    return undefined;
  }
  try {
    const root = readBlock(cursor, cursor.indent, -1, 0);
    return root.kind !== 'scalar' && cursor.indent < 0 ? root : undefined;
  } catch (error) {
    if (error === UNSUPPORTED || error instanceof RangeError) return undefined;
    throw error;
  }
}
