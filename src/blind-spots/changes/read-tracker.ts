import { isAlias } from '../../language/aliases.js';
import { isMap, type Value, type ValueMap } from '../../language/value.js';
import type { Response } from '../../protocols/protocol.js';
import { withBody } from './changed-response.js';
import type { Field, Key, Position } from './field-tree.js';

const MAX_ABSENT_KEYS = 20;
/** What JavaScript itself asks an object for. */
const PROTOCOL_KEYS = ['then', 'toJSON'];

const IS_TRACKED = Symbol('is tracked');

export const isTracked = (value: unknown): boolean =>
  typeof value === 'object' && value !== null && Reflect.get(value, IS_TRACKED) === true;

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

  /** Notes that a value was read, and gives what stands in for it. */
  track(value: Value, field: Field, position: Position): Value {
    let reads = this.reads.get(field);
    if (!reads) {
      reads = { positions: [], absentKeys: new Set() };
      this.reads.set(field, reads);
    }
    reads.positions.push(position);
    if (!Array.isArray(value) && !isMap(value)) return value;
    return new Proxy(value, new ContainerHandler(this, field, position, reads.absentKeys));
  }
}

type Container = Value[] | ValueMap;

/** A class, because a long list needs one for each item. */
class ContainerHandler implements ProxyHandler<Container> {
  private children?: Map<Key, Value>;

  constructor(
    private readonly tracker: ReadTracker,
    private readonly field: Field,
    private readonly position: Position,
    private readonly absentKeys: Set<string>,
  ) {}

  get(target: Container, name: string | symbol, proxy: unknown): unknown {
    if (name === IS_TRACKED) return true;
    return this.read(target, name) ?? Reflect.get(target, name, proxy);
  }

  has(target: Container, name: string | symbol): boolean {
    this.read(target, name);
    return Reflect.has(target, name);
  }

  getOwnPropertyDescriptor(
    target: Container,
    name: string | symbol,
  ): PropertyDescriptor | undefined {
    this.read(target, name);
    return Reflect.getOwnPropertyDescriptor(target, name);
  }

  ownKeys(target: Container): (string | symbol)[] {
    const names = Reflect.ownKeys(target);
    for (const name of names) this.read(target, name);
    return names;
  }

  /** Undefined for what is not data, such as a list's `length`. */
  private read(container: Container, name: string | symbol): Value | undefined {
    const { tracker, field, absentKeys } = this;
    const isList = Array.isArray(container);
    if (typeof name === 'symbol' || (isList && name === 'length')) return undefined;
    // An alias reads its field through the proxy.
    if (!isList && isAlias(container, name)) return undefined;
    if (!Object.hasOwn(container, name)) {
      const isData = !isList && !(name in container) && !PROTOCOL_KEYS.includes(name);
      if (isData && absentKeys.size < MAX_ABSENT_KEYS) absentKeys.add(name);
      return undefined;
    }
    const value = (container as ValueMap)[name] ?? null;
    if (!field.isExpanded) return value;
    const key: Key = isList ? Number(name) : name;
    const childField = field.getChild(key);
    tracker.onRead?.(childField);
    this.children ??= new Map();
    let child = this.children.get(key);
    if (child === undefined) {
      child = tracker.track(value, childField, this.position.concat(key));
      this.children.set(key, child);
    }
    return child;
  }
}
