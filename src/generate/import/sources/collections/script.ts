import type { ImportedAction, SourcePlace } from '../../model.js';
import { translateScript, type ScriptContext } from '../../scripts/index.js';

/** A script in a JSON or YAML string may have lines that its file does not. */
export function translateEmbeddedScript(
  code: string,
  context: ScriptContext,
  findLine: (index: number) => number,
): ImportedAction[] {
  const move = ({ file, line }: SourcePlace): SourcePlace => ({
    file,
    line: findLine(line - context.place.line),
  });

  function moveAction(action: ImportedAction): ImportedAction {
    const place = move(action.place);
    if (action.kind !== 'request') return { ...action, place };
    const { request } = action;
    const [before, after] = [request.before.map(moveAction), request.after.map(moveAction)];
    return { ...action, place, request: { ...request, place: move(request.place), before, after } };
  }

  return translateScript(code, context).map(moveAction);
}
