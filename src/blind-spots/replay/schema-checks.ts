import { findingFromError, type Exchange, type Finding } from '../../checks/check.js';
import type { NamedCheck } from '../../checks/expectation.js';
import type { OpenApiValidator } from '../../checks/openapi/validator.js';
import type { Warn } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import type { EvaluationTracer } from '../../language/evaluation/tracer.js';
import type { RecordedCall } from '../recording/model.js';
import { VolatileReplay } from './volatile-replay.js';

/** A check that reads nothing but the response, and treats the items of a list alike. */
export type SchemaCheck = (exchange: Exchange, warn: Warn) => Promise<Finding[]>;

export const isSchemaCheck = ({ kind }: NamedCheck): boolean =>
  kind === 'schema' || kind === 'rules';

/** A call's `schema` and `rules`, and its OpenAPI document. They need no replay of the test. */
export function listSchemaChecks(call: RecordedCall, validator?: OpenApiValidator): SchemaCheck[] {
  const checks = call.checks.filter(isSchemaCheck).map((check) => toSchemaCheck(check, call));
  if (validator) checks.push((exchange, warn) => validator.check(exchange, call.task.span, warn));
  return checks;
}

function toSchemaCheck({ verify, span }: NamedCheck, { entry, frame }: RecordedCall): SchemaCheck {
  const { run, getUuid } = entry.context.test;
  return async (exchange, warn) => {
    // The checks of an `expect=` argument ran in the frame of the caller.
    const replays = [new VolatileReplay(frame), new VolatileReplay(frame.parent)] as const;
    const tracer: EvaluationTracer = {
      callVolatile: (call) => replays[frame.volatileCalls?.has(call.key) ? 0 : 1].call(call),
      checkAssertion: (_assertion, scope, check) => check(scope),
    };
    const { functions } = run.suite;
    const scope: Scope = { lookup: () => undefined, functions, testUuid: getUuid, warn, tracer };
    try {
      return await verify(exchange, scope);
    } catch (error) {
      return [findingFromError(error, span)];
    }
  };
}
