import { getOwn } from '../../../../language/value.js';
import { UNDEFINED, type Host, type JsValue } from '../symbolic/values.js';

/** Arguments that were left out are `undefined`, as in JavaScript. */
export type Implementation = (...args: JsValue[]) => JsValue | void;

const MAX_PARAMETERS = 4;

export function padArguments(args: readonly JsValue[], count = MAX_PARAMETERS): JsValue[] {
  return Array.from({ length: Math.max(count, args.length) }, (_, at) => args[at] ?? UNDEFINED);
}

export function hostFunction(name: string, run: Implementation): Host {
  return {
    kind: 'host',
    name,
    call: (args) => run(...padArguments(args, run.length)) ?? UNDEFINED,
  };
}

/** A getter is worked out each time it is read. */
export type Members = Record<string, JsValue | Implementation | undefined>;

export function hostObject(name: string, members: Members, more?: Partial<Host>): Host {
  return {
    kind: 'host',
    name,
    get(key) {
      const member = getOwn(members, key);
      return typeof member === 'function' ? hostFunction(`${name}.${key}`, member) : member;
    },
    ...more,
  };
}

export const doNothing: Implementation = () => undefined;
