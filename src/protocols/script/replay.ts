import { UserError } from '../../language/errors.js';
import { explainFailure } from '../../language/evaluation/assertion.js';
import { withNames, type Scope } from '../../language/evaluation/scope.js';
import { NotRecordedError } from '../../language/evaluation/tracer.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { Value } from '../../language/value.js';
import { getRequired } from '../common-fields.js';
import type { ReplayVerdict } from '../protocol.js';
import type { Renderable, ScriptAction } from './script-field.js';

/** An exchange that is over. Each `index` counts the script's sends, or its receives. */
export interface Recording<Outgoing, Pattern> {
  /** The messages that were taken, possibly changed since. */
  values: readonly Value[];
  wasSent(message: Outgoing, index: number): boolean;
  matches(pattern: Pattern, value: Value, index: number): boolean;
}

/** Runs a script on a recording, without a socket. */
export async function replayScript<Outgoing, Pattern>(
  script: readonly ScriptAction<Renderable<Outgoing>, Renderable<Pattern>>[],
  recording: Recording<Outgoing, Pattern>,
  taskScope: Scope,
): Promise<ReplayVerdict> {
  const matched: Value[] = [];
  const scope = withNames(taskScope, new Map([['body', matched]]));
  let sentCount = 0;
  for (const action of script) {
    if (action.kind === 'send') {
      const message = await getRequired(action, 'message').render(scope);
      if (!recording.wasSent(message, sentCount++)) return 'sends-other';
      continue;
    }
    const value = recording.values[matched.length];
    if (value === undefined) return 'rejected';
    const pattern = await action.pattern?.render(scope);
    if (pattern !== undefined && !recording.matches(pattern, value, matched.length)) {
      return 'rejected';
    }
    if (action.where && !(await satisfies(action.where, value, scope))) return 'rejected';
    matched.push(value);
  }
  return 'same';
}

async function satisfies(where: Expression, value: Value, scope: Scope): Promise<boolean> {
  try {
    return !(await explainFailure(where, withNames(scope, new Map([['message', value]]))));
  } catch (error) {
    if (!(error instanceof UserError) || error.message.includes(NotRecordedError.MESSAGE)) {
      throw error;
    }
    return false;
  }
}
