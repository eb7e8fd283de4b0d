import type { Node } from '../../fields/node.js';
import type { Snippet } from '../../language/source.js';
import { tryParseQuickYaml } from './quick/parse.js';

/** YAML 1.2 with anchors and `<<`. */
export async function parseYaml(file: Snippet): Promise<Node> {
  return tryParseQuickYaml(file) ?? (await import('./full-parser.js')).parseFullYaml(file, false);
}

/** For our own formats. Also rejects valid YAML that is always a mistake in them. */
export async function parseStrictYaml(file: Snippet): Promise<Node> {
  return tryParseQuickYaml(file) ?? (await import('./full-parser.js')).parseFullYaml(file, true);
}
