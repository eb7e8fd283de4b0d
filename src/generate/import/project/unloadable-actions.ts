import { assertions } from '../../../checks/assert.js';
import { schema } from '../../../checks/schema.js';
import type { Field } from '../../../fields/field.js';
import { toNode } from '../../../fields/node.js';
import { UserError } from '../../../language/errors.js';
import { stringifyJson } from '../../../language/json.js';
import { isMap, type Value } from '../../../language/value.js';
import { createStandaloneContext } from '../../../suite/standalone-context.js';
import { indentMinifiedJson } from '../../indent-json.js';
import type {
  ImportedAction,
  ImportedCollection,
  ImportedExpression,
  ImportedRequest,
} from '../model.js';
import {
  listActionExpressions,
  listActions,
  listRequests,
  listWrittenNames,
  mapRequests,
} from '../walk-model.js';

/** No file is there, so a schema that refers to one is refused. */
const NO_FOLDER = '/pipeproof-import/schemas';
const LOCAL_FILE_REFERENCE = /"\$(?:dynamicR|r)ef":"(?:file:|[/\\]|[a-z]:|[^"#]*\.\.)/i;

/**
 * One pattern or schema that does not load would stop the whole project from running. Each becomes
 * a `todo` of its own task instead.
 */
export async function replaceUnloadableActions(
  collections: readonly ImportedCollection[],
): Promise<ImportedCollection[]> {
  const loader = new TrialLoader();
  const replacements = new Map<ImportedAction, ImportedAction>();
  for (const action of collections.flatMap(listRequests).flatMap(listActions)) {
    const problem = await loader.findProblem(action);
    if (!problem) continue;
    const nested = action.kind === 'request' ? listActions(action.request) : [];
    const writes = [...listWrittenNames([action, ...nested])];
    replacements.set(action, { kind: 'untranslated', place: action.place, ...problem, writes });
  }
  const inActions = (actions: readonly ImportedAction[]): ImportedAction[] =>
    actions.map(
      (action) =>
        replacements.get(action) ??
        (action.kind === 'request' ? { ...action, request: inRequest(action.request) } : action),
    );
  const inRequest = (request: ImportedRequest): ImportedRequest => ({
    ...request,
    before: inActions(request.before),
    after: inActions(request.after),
  });
  return collections.map((collection) => mapRequests(collection, inRequest));
}

class TrialLoader {
  private readonly errors = new Map<string, string | undefined>();

  async findProblem(action: ImportedAction): Promise<{ reason: string; code: string } | undefined> {
    for (const expression of listActionExpressions(action)) {
      const code = printUnbound(expression);
      const error = await this.load(assertions, code);
      if (error) return { reason: `this cannot be loaded: ${error}`, code };
    }
    if (action.kind !== 'schema') return undefined;
    const json = stringifyJson(action.schema);
    let error: string | undefined;
    if (!isMap(action.schema) && typeof action.schema !== 'boolean') error = 'it is not an object';
    else if (LOCAL_FILE_REFERENCE.test(json)) error = 'it refers to a file';
    else error = await this.load(schema, action.schema);
    return error
      ? { reason: `the schema cannot be used: ${error}`, code: indentMinifiedJson(json) }
      : undefined;
  }

  private async load(field: Field<unknown>, value: Value): Promise<string | undefined> {
    const key = stringifyJson(value);
    if (this.errors.has(key)) return this.errors.get(key);
    // A new one each time, since a context reports a problem only once.
    const standalone = createStandaloneContext(NO_FOLDER);
    const { context, problems, origin } = standalone;
    let message: string | undefined;
    try {
      await field.read(toNode(value, origin), context);
      await standalone.waitForChecks();
      message = problems.find(({ severity }) => severity === 'error')?.message;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      message = error.message;
    }
    this.errors.set(key, message);
    return message;
  }
}

function printUnbound(expression: ImportedExpression): string {
  return expression
    .map((piece) =>
      typeof piece === 'string'
        ? piece
        : `vars.${piece.variable.replace(/\W/g, '_').replace(/^(?=\d|$)/, '_')}`,
    )
    .join('');
}
