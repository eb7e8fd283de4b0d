// What the sandboxes of Postman and Bruno both offer.
import { getOwn } from '../../../../language/value.js';
import { createAssert } from '../chai/assert-style.js';
import { createExpect } from '../chai/assertion.js';
import { createAjv, createTv4 } from '../chai/schemas.js';
import type { Script } from '../interpreter/script.js';
import { encoded } from '../javascript/builtins.js';
import { createBuffer, createCryptoJs } from '../javascript/crypto.js';
import { doNothing, hostFunction, hostObject, type Members } from '../javascript/hosts.js';
import { createLodash } from '../javascript/lodash.js';
import { callValue } from '../javascript/members.js';
import { createMoment } from '../javascript/moment.js';
import { randomLetters, randomUuid } from '../javascript/random.js';
import { not } from '../symbolic/conditions.js';
import { staticText, toTerm, toText, truthy } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, isUndefined, type Host, type JsValue } from '../symbolic/values.js';

/** A title, with `…` for the parts that only the run knows. */
export function toTitle(value: JsValue): string {
  if (value.kind === 'constant') return String(value.value);
  return value.kind === 'term' && value.origin?.kind === 'joined'
    ? value.origin.pieces.map(toTitle).join('')
    : '…';
}

/** What throws inside a test fails it, and the script goes on. */
export function createTest(script: Script, name: string): Host {
  function test(title: JsValue, body: JsValue): void {
    if (isUndefined(body)) return;
    const done = hostFunction('done', (error) => script.assert(not(truthy(error))));
    script.isolate({ testName: toTitle(title), isCatching: false }, () =>
      callValue(script, body, [done]),
    );
  }
  return hostObject(name, { skip: doNothing }, { call: hostFunction(name, test).call });
}

export function setHeader(script: Script, name: JsValue, value?: JsValue): void {
  // The request has been sent.
  if (script.phase === 'after') return;
  const text = value && toText(value);
  if (text) toTerm(text);
  script.emit({
    kind: 'set-header',
    name: staticText(name, 'the name of the header'),
    value: text,
  });
}

export function skipRequest(script: Script): void {
  if (script.phase === 'before') script.emit({ kind: 'skip' });
}

export const nameOfRequest = ({ request }: Script): JsValue | undefined =>
  request && constant(request.name);

export const changeOrder = (): never => unsupported('it changes which request runs next');

export function createLibraries(script: Script): Members {
  const uuid = hostObject('uuid', { v4: randomUuid }, { call: randomUuid });
  const modules: Record<string, () => JsValue> = {
    lodash: () => createLodash(script),
    moment: () => createMoment(script),
    'crypto-js': createCryptoJs,
    tv4: createTv4,
    ajv: () => createAjv(script.dialect),
    uuid: () => uuid,
    nanoid: () =>
      hostObject('nanoid', {
        nanoid: (size) =>
          randomLetters(
            isUndefined(size) ? 21 : Math.min(32, Number(staticText(size, 'the size'))),
          ),
      }),
    chai: () =>
      hostObject('chai', {
        expect: createExpect(script),
        assert: createAssert(script),
        should: doNothing,
      }),
    assert: () => createAssert(script),
    btoa: () => hostFunction('btoa', (value) => encoded('base64', value)),
    atob: () => hostFunction('atob', (value) => encoded('from_base64', value)),
    buffer: () => hostObject('buffer', { Buffer: createBuffer() }),
  };
  return {
    require(name) {
      const module = staticText(name, 'the name of the module');
      return getOwn(modules, module)?.() ?? unsupported(`require("${module}") has no counterpart`);
    },
    _: createLodash(script, script.dialect === 'postman' ? 3 : 4),
    CryptoJS: createCryptoJs(),
    Buffer: createBuffer(),
    tv4: createTv4(),
    crypto: hostObject('crypto', { randomUUID: randomUuid }),
  };
}
