import { createAssertion, createExpect } from '../chai/assertion.js';
import { registerRequest, registerResponse } from '../chai/response-words.js';
import type { Script } from '../interpreter/script.js';
import { equals } from '../javascript/equality.js';
import { hostObject, type Members } from '../javascript/hosts.js';
import { ITERATION, ITERATION_COUNT } from '../reserved-names.js';
import { call, literal } from '../symbolic/code.js';
import { isJson } from '../symbolic/conditions.js';
import { choose, fromCondition, isOfType, staticText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  DEFINED,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type Host,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import {
  changeOrder,
  createLibraries,
  createTest,
  nameOfRequest,
  setHeader,
  skipRequest,
} from './common.js';
import { readJarCookie, readSetCookie } from './cookies.js';
import { createLegacyGlobals } from './postman-legacy.js';
import { readHeader, readResponse, type ResponseFields } from './response.js';
import { sendRequest } from './send-request.js';
import type { Variables } from './variables.js';

function listLookups(read: (name: JsValue) => JsValue): Members {
  return {
    get: read,
    has: (name, value) =>
      fromCondition(isUndefined(value) ? isOfType(read(name), DEFINED) : equals(read(name), value)),
  };
}

function readParameter(url: Term, key: JsValue): JsValue {
  const name = staticText(key, 'the name of the parameter');
  if (!/^[\w-]+$/.test(name)) unsupported(`the parameter "${name}" may be escaped in the URL`);
  const value = call('regex', url.code, literal(`[?&]${name}=([^&]*)`));
  return term(call('url_decode', value), TYPE.string | TYPE.undefined);
}

function createResponse(script: Script, fields: ResponseFields): Host {
  const size = term(call('len', fields.bytes.code), TYPE.number);
  const response: Host = hostObject('pm.response', {
    code: fields.status,
    status: fields.reason,
    reason: () => fields.reason,
    responseTime: fields.duration,
    responseSize: size,
    size: () => hostObject('pm.response.size()', { body: size }),
    text: () => fields.text,
    json() {
      const body = fields.body();
      script.require(isJson(body));
      return body;
    },
    headers: hostObject('pm.response.headers', {
      ...listLookups(fields.header),
      toObject: () => fields.headers,
      one(name) {
        const value = fields.header(name);
        return choose(isOfType(value, DEFINED), hostObject('a header', { value }), UNDEFINED);
      },
    }),
    cookies: hostObject(
      'pm.response.cookies',
      listLookups((name) => readSetCookie(fields, name)),
    ),
    get to() {
      return createAssertion(script, response);
    },
  });
  return registerResponse(response, fields);
}

function createRequest(script: Script, variables: Variables): Host {
  function writeHeader(header: JsValue, value: JsValue): void {
    const pair =
      header.kind === 'constant' && isUndefined(value)
        ? /^([^:]+):\s*(.*)$/.exec(String(header.value))
        : null;
    const fields = header.kind === 'object' ? header.fields : undefined;
    if (!pair && !fields) unsupported('the header is not written out in the script');
    const text = fields?.get('value') ?? constant(pair?.[2] ?? '');
    setHeader(
      script,
      fields?.get('key') ?? fields?.get('name') ?? constant(pair?.[1]),
      variables.fillIn(script.narrow(text)),
    );
  }
  const sent = (): ResponseFields['request'] => readResponse(script).request;
  const asText = (name: string, text: Term, more: Members = {}): Host =>
    hostObject(name, { toString: () => text, ...more }, { toText: () => text });
  return hostObject('pm.request', {
    get method() {
      return sent().method;
    },
    get url() {
      const { url, path } = sent();
      return asText('pm.request.url', url, {
        getPath: () => term(call('first', call('split', path.code, literal('?'))), TYPE.string),
        query: hostObject(
          'pm.request.url.query',
          listLookups((name) => readParameter(url, name)),
        ),
      });
    },
    get body() {
      return asText('pm.request.body', sent().text, { raw: sent().text });
    },
    get to() {
      const { headers } = sent();
      return createAssertion(
        script,
        registerRequest({ kind: 'host', name: 'pm.request' }, (name) => readHeader(headers, name)),
      );
    },
    addHeader: writeHeader,
    upsertHeader: writeHeader,
    removeHeader: (name) => setHeader(script, name),
    headers: hostObject('pm.request.headers', {
      ...listLookups((name) => readHeader(sent().headers, name)),
      add: writeHeader,
      upsert: writeHeader,
      remove: (name) => setHeader(script, name),
    }),
  });
}

export function createPostmanGlobals(script: Script, variables: Variables): Members {
  const pm = hostObject('pm', {
    test: createTest(script, 'pm.test'),
    expect: createExpect(script),
    variables: hostObject('pm.variables', variables.listMethods(undefined)),
    environment: hostObject('pm.environment', variables.listMethods('environment')),
    collectionVariables: hostObject('pm.collectionVariables', variables.listMethods('collection')),
    globals: hostObject('pm.globals', variables.listMethods('global')),
    iterationData: hostObject('pm.iterationData', variables.listMethods('data')),
    request: createRequest(script, variables),
    get response() {
      return script.phase === 'before' ? UNDEFINED : createResponse(script, readResponse(script));
    },
    cookies: hostObject(
      'pm.cookies',
      listLookups((name) => readJarCookie(readResponse(script), variables, name)),
    ),
    info: hostObject('pm.info', {
      requestName: nameOfRequest(script),
      get iteration() {
        return variables.readNumber(ITERATION);
      },
      get iterationCount() {
        return variables.readNumber(ITERATION_COUNT);
      },
      eventName: constant(script.phase === 'before' ? 'prerequest' : 'test'),
    }),
    execution: hostObject('pm.execution', {
      skipRequest: () => skipRequest(script),
      setNextRequest: changeOrder,
    }),
    setNextRequest: changeOrder,
    sendRequest: (request, callback) =>
      sendRequest(script, request, callback, (fields) => createResponse(script, fields)),
  });
  return { ...createLibraries(script), ...createLegacyGlobals(script, variables), pm };
}
