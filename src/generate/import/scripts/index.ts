import type { ImportedAction, ImportedExpression, SourcePlace } from '../model.js';

export interface ScriptContext {
  dialect: 'postman' | 'bruno' | 'http-client';
  phase: 'before' | 'after';
  /** Where the script starts. */
  place: SourcePlace;
}

/** What a script does, in order. It is never run, and no input makes this throw. */
export function translateScript(code: string, { place }: ScriptContext): ImportedAction[] {
  if (code.trim() === '') return [];
  return [{ kind: 'untranslated', place, reason: 'it is a script', code, writes: 'any' }];
}

/** A row of Bruno's `assert`: `res.body.id` and `eq 1`, with any `{{name}}` left in. */
export function translateBrunoAssertion(
  subject: string,
  condition: string,
  place: SourcePlace,
): ImportedAction[] {
  return translateScript(`${subject}: ${condition}`, { dialect: 'bruno', phase: 'after', place });
}

/** A row of Bruno's `vars:post-response`: `token` and `res.body.token`. */
export function translateBrunoVariable(
  name: string,
  expression: string,
  place: SourcePlace,
): ImportedAction[] {
  return translateScript(`${name}: ${expression}`, { dialect: 'bruno', phase: 'after', place });
}

/**
 * The value of `{{$guid}}`, `{{$random.email}}` or `{{$randomInt 1 10}}`, given what is between the
 * braces. Undefined if it has no counterpart.
 */
export function translateDynamicVariable(
  text: string,
  dialect: ScriptContext['dialect'],
): ImportedExpression | undefined {
  return text === '$guid' && dialect !== 'http-client' ? ['uuid()'] : undefined;
}
