import { childOf, type Node } from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { snippetOf, type Snippet, type Source } from '../../language/source.js';
import { CompileContext } from '../compile-context.js';
import type { SharedSettings } from '../settings/layers.js';
import { resolveVars } from '../settings/vars.js';
import { parseStrictYaml } from './parse.js';
import { renderJ2 } from './render-j2.js';

/** Renders a `.j2` file with `env` and `vars` in scope. Its own `vars` block is read first. */
export async function renderJ2File(
  source: Source,
  { environment, baseLayers, overrideLayers }: SharedSettings,
  context: CompileContext,
): Promise<Snippet> {
  // Errors in the vars are reported when the rendered file is read, unless they stop the rendering.
  const varsContext = new CompileContext(context.shared);

  async function createScope(fileVars?: Node): Promise<Scope> {
    const layers = [...baseLayers, { vars: fileVars }, ...overrideLayers];
    const vars = await resolveVars(layers, environment, varsContext);
    return environment.createLoadScope(vars, context, { withSecrets: false });
  }

  const fileVars = await readVarsBlock(source, await createScope()).catch(varsContext.reportError);
  try {
    const scope = await createScope(fileVars?.kind === 'map' ? fileVars : undefined);
    return await renderJ2(snippetOf(source), scope);
  } catch (error) {
    const cause = varsContext.diagnostics.find(({ severity }) => severity === 'error');
    if (!cause || !(error instanceof UserError) || error.code === 'syntax') throw error;
    throw new UserError(cause.code, cause.message, cause.span);
  }
}

async function readVarsBlock(source: Source, scope: Scope): Promise<Node | undefined> {
  const block = /^vars:.*(?:\n(?:[ #[].*)?$)*/m.exec(source.text);
  if (!block) return undefined;
  const file = snippetOf(source);
  const span: Snippet['span'] = (start, end) => file.span(block.index + start, block.index + end);
  let text = block[0].trimEnd();
  while (true) {
    try {
      const root = await parseStrictYaml(await renderJ2({ text, span }, scope));
      return root.kind === 'map' ? childOf(root, 'vars') : undefined;
    } catch (error) {
      // A tag on one of the last lines may open a block around the next key. Retry without it.
      const endsWithTagOrComment = /\n *[[#].*$/.test(text);
      if (!endsWithTagOrComment) throw error;
      text = text.slice(0, text.lastIndexOf('\n')).trimEnd();
    }
  }
}
