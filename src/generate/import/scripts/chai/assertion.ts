import { getOwn } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import { hostFunction, hostObject, padArguments } from '../javascript/hosts.js';
import { FALSE } from '../symbolic/conditions.js';
import { unsupported } from '../symbolic/unsupported.js';
import type { Host, JsValue } from '../symbolic/values.js';
import { Chain, type ChainMethod, type Flag } from './chain.js';
import { COLLECTION_WORDS } from './collection-words.js';
import { findResponseWords } from './response-words.js';
import { PROPERTY_WORDS, VALUE_WORDS } from './value-words.js';

const FILLERS = new Set(
  'to be been is and has have with that which at of same but does still also own itself should'.split(
    ' ',
  ),
);

const FLAGS: Record<string, Flag> = {
  not: 'negate',
  deep: 'deep',
  nested: 'nested',
  any: 'any',
  ordered: 'ordered',
};

/** These set a flag when they are read, and check something when they are called. */
const CHAINABLE_FLAGS: Record<string, Flag | null> = {
  a: null,
  an: null,
  include: 'contains',
  includes: 'contains',
  contain: 'contains',
  contains: 'contains',
  length: 'length',
  lengthOf: 'length',
};

/** What `expect(subject)` gives. */
export function createAssertion(script: Script, subject: JsValue): Host {
  const chain = new Chain(script, script.pin(subject, 'value'));
  const assertion: Host = { kind: 'host', name: 'an assertion', get };

  const bind = (method: ChainMethod) => (args: JsValue[]) => {
    method(chain, ...padArguments(args, method.length - 1));
    return assertion;
  };

  function get(word: string): JsValue {
    if (FILLERS.has(word)) return assertion;
    const flag = getOwn(FLAGS, word);
    if (flag) chain.flags.add(flag);
    if (word === 'all') chain.flags.delete('any');
    if (flag || word === 'all') return assertion;

    const response = findResponseWords(chain.subject);
    const property = getOwn(response?.properties ?? PROPERTY_WORDS, word);
    if (property) {
      property(chain);
      return assertion;
    }
    const method =
      getOwn(response?.methods ?? {}, word) ??
      getOwn(VALUE_WORDS, word) ??
      getOwn(COLLECTION_WORDS, word);
    if (!method) return unsupported(`the assertion "${word}" has no counterpart`);
    const chainableFlag = getOwn(CHAINABLE_FLAGS, word);
    if (chainableFlag) chain.flags.add(chainableFlag);
    return {
      kind: 'host',
      name: `"${word}"`,
      call: bind(method),
      ...(chainableFlag !== undefined && { get }),
    };
  }
  return assertion;
}

export function createExpect(script: Script): Host {
  const { call } = hostFunction('expect', (subject) => createAssertion(script, subject));
  return hostObject('expect', { fail: () => script.assert(FALSE) }, { call });
}

/** Follows words such as `not.deep.equal`, and calls the last if it takes arguments. */
export function applyWords(script: Script, subject: JsValue, words: string, args: JsValue[]): void {
  let current: JsValue | undefined = createAssertion(script, subject);
  for (const word of words.split('.'))
    current = current?.kind === 'host' ? current.get?.(word) : undefined;
  if (current?.kind === 'host') current.call?.(args);
}
