// Postman's older API: `tests[…]`, `responseBody`, `postman.setEnvironmentVariable`.
import type { VariableScope } from '../../model.js';
import { extendPath, guardOf } from '../interpreter/paths.js';
import type { Script } from '../interpreter/script.js';
import type { Step } from '../interpreter/steps.js';
import { hostObject, type Implementation, type Members } from '../javascript/hosts.js';
import { ITERATION } from '../reserved-names.js';
import { not } from '../symbolic/conditions.js';
import { choose, isOfType, toText, truthy } from '../symbolic/convert.js';
import { assume, decide, NO_FACTS } from '../symbolic/facts.js';
import {
  constant,
  DEFINED,
  PRESENT,
  typesOf,
  UNDEFINED,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { changeOrder, nameOfRequest, toTitle } from './common.js';
import { readJarCookie } from './cookies.js';
import { readResponse } from './response.js';
import type { Variables } from './variables.js';

/** Only the last value under each name counts. */
function createTests(script: Script): Host {
  const results = new Map<string, { value: JsValue; steps: Step[] }>();
  function set(key: JsValue, value: JsValue): void {
    const name = toTitle(key);
    const step = script.report(truthy(value), name);
    if (key.kind !== 'constant' || script.loops.length > 0) return;
    const earlier = results.get(name) ?? { value: UNDEFINED, steps: [] };
    const guard = guardOf(script.path);
    for (const replaced of earlier.steps) {
      const isOtherBranch = decide(guard, assume(NO_FACTS, guardOf(replaced.path))) === false;
      if (!isOtherBranch) replaced.path = extendPath(replaced.path, 'guard', not(guard));
    }
    results.set(name, {
      value: script.merge(undefined, value, earlier.value),
      steps: step ? [...earlier.steps, step] : earlier.steps,
    });
  }
  return { kind: 'host', name: 'tests', get: (name) => results.get(name)?.value ?? UNDEFINED, set };
}

function createResponseGlobals(script: Script): Members {
  const description = script.request?.description;
  const labels = {
    name: nameOfRequest(script),
    description: description === undefined ? undefined : constant(description),
  };
  if (script.phase === 'before') return { request: hostObject('request', labels) };
  const { status, reason, text, duration, headers, request } = readResponse(script);
  return {
    responseBody: text,
    responseTime: duration,
    responseHeaders: headers,
    responseCode: hostObject('responseCode', { code: status, name: reason }),
    request: hostObject('request', {
      ...labels,
      method: request.method,
      url: request.url,
      headers: request.headers,
      data: request.text,
    }),
  };
}

export function createLegacyGlobals(script: Script, variables: Variables): Members {
  // These keep text only.
  const write =
    (scope: VariableScope): Implementation =>
    (name, value) => {
      variables.write(name, scope, typesOf(value) & PRESENT ? toText(value) : value);
    };
  return {
    ...createResponseGlobals(script),
    tests: createTests(script),
    iteration: variables.readNumber(ITERATION),
    environment: variables.asObject('environment', 'environment'),
    globals: variables.asObject('globals', 'global'),
    data: variables.asObject('data', 'data'),
    postman: hostObject('postman', {
      setEnvironmentVariable: write('environment'),
      getEnvironmentVariable: (name) => variables.read(name, 'environment'),
      clearEnvironmentVariable: (name) => variables.write(name, 'environment', UNDEFINED),
      setGlobalVariable: write('global'),
      getGlobalVariable: (name) => variables.read(name, 'global'),
      clearGlobalVariable: (name) => variables.write(name, 'global', UNDEFINED),
      getResponseHeader: (name) => readResponse(script).header(name),
      clearEnvironmentVariables: () => variables.clear('environment'),
      clearGlobalVariables: () => variables.clear('global'),
      getResponseCookie(name) {
        const value = readJarCookie(readResponse(script), variables, name);
        return choose(isOfType(value, DEFINED), hostObject('a cookie', { name, value }), UNDEFINED);
      },
      setNextRequest: changeOrder,
    }),
  };
}
