import { join } from 'node:path';
import type { Extensions, LoadContext } from '../fields/context.js';
import type { Node } from '../fields/node.js';
import { snippetOf, Source, type Span } from '../language/source.js';
import { CompileContext } from './compile-context.js';
import type { Diagnostic } from './diagnostics.js';
import { SharedLoadState } from './shared-load-state.js';
import { parseFullYaml } from './yaml/full-parser.js';

export interface StandaloneContext {
  context: LoadContext;
  problems: Diagnostic[];
  /** A span from which paths are relative to `cwd`. */
  origin: Span;
  parseYaml(text: string): Node;
  /** Some problems, such as an invalid JSONPath, are listed only after this. */
  waitForChecks(): Promise<void>;
}

/** A context for reading a schema or an OpenAPI document outside any suite. */
export function createStandaloneContext(
  cwd: string,
  extensions: Partial<Extensions> = {},
): StandaloneContext {
  const shared = new SharedLoadState(cwd);
  Object.assign(shared.extensions, extensions);
  const context = new CompileContext(shared);
  const toSource = (text: string): Source =>
    new Source('inline.yaml', text, join(cwd, 'inline.yaml'));
  return {
    context,
    problems: context.diagnostics,
    origin: { source: toSource(''), start: 0, end: 0 },
    parseYaml: (text) => parseFullYaml(snippetOf(toSource(text)), false),
    waitForChecks: () => shared.waitForChecks(),
  };
}
