import { NotRecordedError, type EvaluationTracer } from '../../language/evaluation/tracer.js';
import { LIMITS } from '../../language/limits.js';
import { limitTime } from '../../language/time-limit/limit-time.js';
import { isMap, type Value } from '../../language/value.js';
import type {
  CerberusSchema,
  FieldLocation,
  PluginRuleCall,
  RuleViolation,
  ValidationSettings,
} from './model.js';
import { mapToDocument, validateDocument } from './validate-document.js';

/**
 * Validates a map, or each item of a list.
 *
 * A plugin's rule may be async, but which rules run never depends on its result. So a first pass
 * collects the calls and a second replays their results in the same order, and neither has to wait
 * at every field.
 */
export async function validateBody(
  body: Value,
  schema: CerberusSchema,
  options: Pick<ValidationSettings, 'allowUnknown' | 'requireAll' | 'warn' | 'noteMap'>,
  tracer?: EvaluationTracer,
): Promise<RuleViolation[]> {
  const work = {
    key: schema,
    input: body,
    seconds: LIMITS.checkSeconds,
    describe: () => 'validation against the rules',
  };
  const { violations, pluginCalls } = limitTime(work, () => {
    const calls: PluginRuleCall[] = [];
    const runPluginRule = (call: PluginRuleCall): undefined => void calls.push(call);
    return { violations: runPass(body, schema, { ...options, runPluginRule }), pluginCalls: calls };
  });

  const results: (string | undefined)[] = [];
  for (const call of pluginCalls) results.push(await callPluginRule(call, tracer));
  if (results.every((result) => result === undefined)) return violations;

  return limitTime(work, () => {
    const replay = results.values();
    return runPass(body, schema, { ...options, runPluginRule: () => replay.next().value });
  });
}

async function callPluginRule(
  { rule, args }: PluginRuleCall,
  tracer: EvaluationTracer | undefined,
): Promise<string | undefined> {
  if (!tracer) return rule(...args);
  const run = async (): Promise<Value> => (await rule(...args)) ?? null;
  try {
    const message = await tracer.callVolatile({ key: rule, args, hasEffects: true, run });
    return typeof message === 'string' ? message : undefined;
  } catch (error) {
    // As one violation among the others, which may settle the verdict without it.
    if (error instanceof NotRecordedError) return error.message;
    throw error;
  }
}

function runPass(
  body: Value,
  schema: CerberusSchema,
  settings: Omit<ValidationSettings, 'root'>,
): RuleViolation[] {
  const violations: RuleViolation[] = [];

  function validateRoot(root: Value, location?: FieldLocation): void {
    if (isMap(root)) {
      settings.noteMap(root, location, schema, settings.allowUnknown);
      validateDocument(mapToDocument(root, location), schema, { ...settings, root }, violations);
    } else {
      const message = 'must be of dict type';
      violations.push({ location, message, getSpan: schema.getSpan, found: root });
    }
  }

  if (Array.isArray(body))
    body.forEach((item, key) => validateRoot(item, { key, sharesRules: true }));
  else validateRoot(body);
  return violations;
}
