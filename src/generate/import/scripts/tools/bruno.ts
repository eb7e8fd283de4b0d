import type { VariableScope } from '../../model.js';
import { createAssert } from '../chai/assert-style.js';
import { createExpect } from '../chai/assertion.js';
import type { Script } from '../interpreter/script.js';
import { sleep } from '../javascript/builtins.js';
import { doNothing, hostFunction, hostObject, type Members } from '../javascript/hosts.js';
import { followPath } from '../javascript/objects.js';
import { toLevelVariable } from '../reserved-names.js';
import { fromCondition, isOfType, staticText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, DEFINED, UNDEFINED, type Host, type JsValue } from '../symbolic/values.js';
import {
  changeOrder,
  createLibraries,
  createTest,
  nameOfRequest,
  setHeader,
  skipRequest,
} from './common.js';
import { listSetCookies } from './cookies.js';
import { readHeader, readResponse, type ResponseFields } from './response.js';
import { sendRequest } from './send-request.js';
import type { Variables } from './variables.js';

function createResponse(fields: ResponseFields): Host {
  const { status, reason, duration } = fields;
  const headers = {
    ...fields.headers,
    specialMembers: new Map([['set-cookie', listSetCookies(fields)]]),
  };
  const body = fields.body();
  function query(path: JsValue): JsValue {
    const text = staticText(path, 'the query');
    return /\.\.|\?/.test(text)
      ? unsupported(`the query "${text}" has no counterpart`)
      : followPath(body, text);
  }
  const members: Members = {
    status,
    statusText: reason,
    headers,
    body,
    data: body,
    responseTime: duration,
    getStatus: () => status,
    getStatusText: () => reason,
    getHeader: (name) => readHeader(headers, name),
    getHeaders: () => headers,
    getBody: () => body,
    getResponseTime: () => duration,
  };
  return hostObject('res', members, { call: hostFunction('res', query).call });
}

function createRequest(script: Script, variables: Variables): Host {
  const sent = (): ResponseFields['request'] => readResponse(script).request;
  const writeHeader = (name: JsValue, value: JsValue): void =>
    setHeader(script, name, variables.fillIn(value));
  return hostObject('req', {
    get body() {
      return sent().body;
    },
    get method() {
      return sent().method;
    },
    get url() {
      return sent().url;
    },
    getName: () => nameOfRequest(script) ?? unsupported('req.getName has no counterpart'),
    getBody: () => sent().body,
    getMethod: () => sent().method,
    getUrl: () => sent().url,
    getHeader: (name) => readHeader(sent().headers, name),
    setHeader: writeHeader,
    deleteHeader: (name) => setHeader(script, name),
  });
}

function listVariableMethods(variables: Variables, kind: string, scope: VariableScope): Members {
  return {
    [`get${kind}Var`]: (name: JsValue) => variables.read(name, scope),
    [`has${kind}Var`]: (name: JsValue) =>
      fromCondition(isOfType(variables.read(name, scope), DEFINED)),
    [`set${kind}Var`]: (name: JsValue, value: JsValue) => variables.write(name, scope, value),
    [`delete${kind}Var`]: (name: JsValue) => variables.write(name, scope, UNDEFINED),
  };
}

export function createBrunoGlobals(script: Script, variables: Variables): Members {
  const readAt = (level: 'folder' | 'request') => (name: JsValue) =>
    variables.read(
      constant(toLevelVariable(level, staticText(name, 'the name of the variable'))),
      'data',
    );
  const bru = hostObject('bru', {
    ...listVariableMethods(variables, '', 'local'),
    ...listVariableMethods(variables, 'Env', 'environment'),
    ...listVariableMethods(variables, 'GlobalEnv', 'global'),
    ...listVariableMethods(variables, 'Collection', 'collection'),
    getFolderVar: readAt('folder'),
    getRequestVar: readAt('request'),
    getProcessEnv: (name) => variables.read(name, 'process'),
    interpolate: (template) => variables.fillIn(template),
    sleep: (delay) => sleep(script, delay),
    sendRequest: (request, callback) => sendRequest(script, request, callback, createResponse),
    visualize: doNothing,
    setNextRequest: changeOrder,
    runner: hostObject('bru.runner', {
      skipRequest: () => skipRequest(script),
      setNextRequest: changeOrder,
      stopExecution: changeOrder,
    }),
  });
  return {
    ...createLibraries(script),
    bru,
    req: createRequest(script, variables),
    ...(script.phase === 'after' && { res: createResponse(readResponse(script)) }),
    test: createTest(script, 'test'),
    expect: createExpect(script),
    assert: createAssert(script),
    process: hostObject('process', { env: variables.asObject('process.env', 'process') }),
  };
}
