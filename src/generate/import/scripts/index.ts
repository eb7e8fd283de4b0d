// Translates the scripts of other tools without running them. `interpreter/` reads a script from
// top to bottom, with `symbolic/` values that stand for whatever only the run knows. `javascript/`,
// `chai/` and `tools/` say what each function means, and `output/` writes the actions.
import { parse, type AnyNode, type Options } from 'acorn';
import type { ImportedAction, ImportedExpression, SourcePlace } from '../model.js';
import { evaluate } from './interpreter/expressions.js';
import { Scope } from './interpreter/scope.js';
import { Script, type Dialect, type Phase, type RequestLabels } from './interpreter/script.js';
import { executeBlock, executeDeferred } from './interpreter/statements.js';
import { createBuiltins } from './javascript/builtins.js';
import { hostFunction } from './javascript/hosts.js';
import { Printer } from './output/printer.js';
import { toActions } from './output/to-actions.js';
import { toCode } from './symbolic/convert.js';
import { unsupported, Unsupported } from './symbolic/unsupported.js';
import { constant, type JsValue } from './symbolic/values.js';
import { checkRow } from './tools/bruno-rows.js';
import { createBrunoGlobals } from './tools/bruno.js';
import { findDynamicVariable } from './tools/dynamic-variables.js';
import { createHttpClientGlobals } from './tools/http-client.js';
import { createPostmanGlobals } from './tools/postman.js';
import { Variables } from './tools/variables.js';

export interface ScriptContext {
  dialect: Dialect;
  phase: Phase;
  /** Where the script starts. */
  place: SourcePlace;
  /** For a script that asks for it. */
  request?: RequestLabels;
}

/** Such a script has another translation for each request that inherits it. */
export const readsRequestLabels = (code: string): boolean =>
  /requestName|request\.(?:name|description)|getName/.test(code);

const GLOBALS = {
  postman: createPostmanGlobals,
  bruno: createBrunoGlobals,
  'http-client': createHttpClientGlobals,
};
const SYNTAX: Options = {
  ecmaVersion: 'latest',
  locations: true,
  allowReturnOutsideFunction: true,
  allowAwaitOutsideFunction: true,
};
const MAX_CACHED = 5000;

/** Inherited scripts come once for each request. */
const cache = new Map<string, readonly ImportedAction[]>();

/** What a script does, in order. It is never run, and no input makes this throw. */
export function translateScript(code: string, context: ScriptContext): ImportedAction[] {
  if (code.trim() === '') return [];
  return translate({ kind: 'script', code, source: code, writes: 'any' }, context, (scope) => {
    executeBlock(parse(code, SYNTAX).body, scope);
    executeDeferred(scope.script);
  });
}

/** A row of Bruno's `assert`: `res.body.id` and `eq 1`, with any `{{name}}` left in. */
export function translateBrunoAssertion(
  subject: string,
  condition: string,
  place: SourcePlace,
): ImportedAction[] {
  const row = {
    kind: 'assertion',
    code: `${subject}: ${condition}`,
    source: `(${subject}\n)`,
    writes: [],
  };
  return translate(row, { dialect: 'bruno', phase: 'after', place }, (scope, variables) => {
    const evaluateTemplate = (text: string): JsValue =>
      evaluate(parseExpression(`\`${text}\``), scope);
    checkRow(
      scope.script,
      variables,
      evaluate(parseExpression(row.source), scope),
      condition,
      evaluateTemplate,
    );
  });
}

/** A row of Bruno's `vars:post-response`: `token` and `res.body.token`. */
export function translateBrunoVariable(
  name: string,
  expression: string,
  place: SourcePlace,
): ImportedAction[] {
  const row = {
    kind: 'variable',
    code: `${name}: ${expression}`,
    source: `(${expression}\n)`,
    writes: [name],
  };
  return translate(row, { dialect: 'bruno', phase: 'after', place }, (scope, variables) => {
    variables.write(constant(name), 'local', evaluate(parseExpression(row.source), scope));
  });
}

/**
 * The value of `{{$guid}}`, `{{$random.email}}` or `{{$randomInt 1 10}}`, given what is between the
 * braces. Undefined if it has no counterpart.
 */
export function translateDynamicVariable(
  text: string,
  dialect: Dialect,
): ImportedExpression | undefined {
  const value = findDynamicVariable(text.trim(), dialect);
  return value && new Printer(new Set()).print(toCode(value));
}

function parseExpression(source: string): AnyNode {
  const [statement, ...rest] = parse(source, SYNTAX).body;
  const isExpression = statement?.type === 'ExpressionStatement' && rest.length === 0;
  return isExpression ? statement.expression : unsupported('it is not one expression');
}

interface Input {
  kind: string;
  /** As the user wrote it, and as it is parsed. */
  code: string;
  source: string;
  /** If none of it can be translated. */
  writes: readonly string[] | 'any';
}

type Work = (scope: Scope, variables: Variables) => void;

function translate(input: Input, context: ScriptContext, work: Work): ImportedAction[] {
  const request = readsRequestLabels(input.code) ? context.request : undefined;
  const key = JSON.stringify([
    input.kind,
    context.dialect,
    context.phase,
    request,
    input.source,
    input.code,
  ]);
  let actions = cache.get(key);
  if (!actions) {
    actions = translateAnew(input, { ...context, request }, work);
    if (cache.size >= MAX_CACHED) cache.clear();
    cache.set(key, actions);
  }
  return moveActions(actions, context.place);
}

function translateAnew(
  { code, source, writes }: Input,
  { dialect, phase, request }: ScriptContext,
  work: Work,
): ImportedAction[] {
  const script = new Script(source, dialect, phase, request);
  const variables = new Variables(script);
  const scope = new Scope(script);
  for (const [name, value] of Object.entries({
    ...createBuiltins(script),
    ...GLOBALS[dialect](script, variables),
  })) {
    if (value) scope.declare(name, typeof value === 'function' ? hostFunction(name, value) : value);
  }
  try {
    work(scope.child(true), variables);
    return toActions(script.steps);
  } catch (error) {
    return [
      { kind: 'untranslated', place: { file: '', line: 0 }, reason: explain(error), code, writes },
    ];
  }
}

function explain(error: unknown): string {
  if (error instanceof Unsupported) return error.message;
  if (error instanceof SyntaxError) return `it is not valid JavaScript: ${error.message}`;
  // V8 throws this when its stack is full.
  if (error instanceof RangeError) return 'it is too long or too deeply nested';
  throw error;
}

function moveActions(actions: readonly ImportedAction[], start: SourcePlace): ImportedAction[] {
  return actions.map((action) => {
    const place = { file: start.file, line: start.line + action.place.line };
    if (action.kind !== 'request') return { ...action, place };
    const request = { ...action.request, place, after: moveActions(action.request.after, start) };
    return { ...action, place, request };
  });
}
