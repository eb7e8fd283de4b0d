// The scripts of JetBrains' HTTP Client.
import type { Script } from '../interpreter/script.js';
import { hostObject, type Members } from '../javascript/hosts.js';
import { followPath } from '../javascript/objects.js';
import { call, index, literal, withDefault } from '../symbolic/code.js';
import { choose, isOfType, staticText, toCode, truthy } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  ANY,
  arrayOf,
  constant,
  DEFINED,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { createTest, toTitle } from './common.js';
import { findDynamicVariable } from './dynamic-variables.js';
import { readResponse } from './response.js';
import type { Variables } from './variables.js';

/** That tool gives `null` for what it does not have. */
const orNull = (value: JsValue): JsValue => choose(isOfType(value, DEFINED), value, constant(null));

function createResponse(script: Script): Host {
  const { status, header, body } = readResponse(script);
  const contentType = toCode(header(constant('content-type')));
  const mimeType = call(
    'trim',
    index(call('split', withDefault(contentType, literal('')), literal(';')), literal(0)),
  );
  return hostObject('response', {
    status,
    body: body(),
    headers: hostObject('response.headers', {
      valueOf: (name: JsValue) => orNull(header(name)),
      valuesOf: (name) =>
        choose(isOfType(header(name), DEFINED), arrayOf([header(name)]), arrayOf([])),
    }),
    contentType: hostObject('response.contentType', { mimeType: term(mimeType, TYPE.string) }),
  });
}

function createRandom(): Host {
  function get(name: string): JsValue | undefined {
    const find = (args: JsValue[]): JsValue | undefined =>
      findDynamicVariable(
        `$random.${name}(${args.map((each) => staticText(each, 'a bound')).join(', ')})`,
        'http-client',
      );
    if (name === 'uuid' || name === 'email') return find([]);
    return {
      kind: 'host',
      name,
      call: (args) => find(args) ?? unsupported(`$random.${name} has no counterpart`),
    };
  }
  return { kind: 'host', name: '$random', get };
}

export function createHttpClientGlobals(script: Script, variables: Variables): Members {
  const client = hostObject('client', {
    test: createTest(script, 'client.test'),
    assert(condition, message) {
      script.assert(
        truthy(condition),
        script.testName ?? (isUndefined(message) ? undefined : toTitle(message)),
      );
    },
    global: hostObject('client.global', {
      get: (name) => variables.read(name, 'global'),
      set: (name, value) => variables.write(name, 'global', value),
      clear: (name) => variables.write(name, 'global', UNDEFINED),
    }),
  });
  return {
    client,
    ...(script.phase === 'after' && { response: createResponse(script) }),
    request: hostObject('request', {
      variables: hostObject('request.variables', variables.listMethods('local')),
      environment: hostObject('request.environment', {
        get: (name) => variables.read(name, 'environment'),
      }),
    }),
    jsonPath(value, path) {
      const query = staticText(path, 'the path');
      return /^\$(?:\.\w+|\[\d+\])*$/.test(query)
        ? followPath(value, query.slice(1))
        : term(call('jsonpath', toCode(value), literal(query)), ANY);
    },
    $random: createRandom(),
    $uuid: findDynamicVariable('$uuid', 'http-client'),
    $timestamp: findDynamicVariable('$timestamp', 'http-client'),
    $isoTimestamp: findDynamicVariable('$isoTimestamp', 'http-client'),
  };
}
