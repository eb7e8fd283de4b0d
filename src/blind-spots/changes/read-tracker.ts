import { isAlias } from '../../language/aliases.js';
import { isMap, type Value, type ValueMap } from '../../language/value.js';
import type { Response } from '../../protocols/protocol.js';
import { withBody } from './changed-response.js';
import type { Field, Key, Position } from './field-tree.js';

const MAX_ABSENT_KEYS = 20;
/** What JavaScript itself asks an object for. */
const PROTOCOL_KEYS = ['then', 'toJSON'];

const proxies = new WeakSet<object>();

export const isTracked = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && proxies.has(value);

export interface FieldReads {
  /** In the order in which they were first read. */
  positions: Position[];
  /** The keys that an object here was asked for, and lacks. */
  absentKeys: Set<string>;
}

/** Finds the parts of a body that a replay reads. A change to any other part can have no effect. */
export class ReadTracker {
  readonly reads = new Map<Field, FieldReads>();
  /** True once the body was read as text, which reads all of it. */
  isTextRead = false;
  onRead?: (field: Field) => void;
  private readonly body: Value;

  constructor(body: Value, root: Field) {
    this.body = this.track(body, root, []);
  }

  /** The response with the tracked body in place of its own. */
  wrap(response: Response): Response {
    return withBody(response, this.body, () => {
      this.isTextRead = true;
      return response.body.text;
    });
  }

  private track(value: Value, field: Field, position: Position): Value {
    let reads = this.reads.get(field);
    if (!reads) {
      reads = { positions: [], absentKeys: new Set() };
      this.reads.set(field, reads);
    }
    reads.positions.push(position);
    if (!Array.isArray(value) && !isMap(value)) return value;
    const proxy = new Proxy(value, this.createHandler(value, field, position, reads));
    proxies.add(proxy);
    return proxy;
  }

  private createHandler(
    container: Value[] | ValueMap,
    field: Field,
    position: Position,
    { absentKeys }: FieldReads,
  ): ProxyHandler<Value[] | ValueMap> {
    const isList = Array.isArray(container);
    const children = new Map<string, Value>();

    /** Undefined for what is not data, such as a list's `length`. */
    const read = (name: string | symbol): Value | undefined => {
      if (typeof name === 'symbol' || (isList && name === 'length')) return undefined;
      if (!Object.hasOwn(container, name)) {
        const isData = !isList && !(name in container) && !PROTOCOL_KEYS.includes(name);
        if (isData && absentKeys.size < MAX_ABSENT_KEYS) absentKeys.add(name);
        return undefined;
      }
      // An alias reads its field through the proxy.
      if (!isList && isAlias(container, name)) return undefined;
      const value = (container as ValueMap)[name] ?? null;
      if (!field.isExpanded) return value;
      const key: Key = isList ? Number(name) : name;
      const childField = field.getChild(key);
      this.onRead?.(childField);
      if (!children.has(name))
        children.set(name, this.track(value, childField, [...position, key]));
      return children.get(name);
    };

    return {
      get: (target, name, proxy): unknown => read(name) ?? Reflect.get(target, name, proxy),
      has(target, name) {
        read(name);
        return Reflect.has(target, name);
      },
      getOwnPropertyDescriptor(target, name) {
        read(name);
        return Reflect.getOwnPropertyDescriptor(target, name);
      },
      ownKeys(target) {
        const names = Reflect.ownKeys(target);
        names.forEach(read);
        return names;
      },
    };
  }
}
