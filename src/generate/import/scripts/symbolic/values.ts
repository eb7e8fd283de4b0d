// What a JavaScript expression stands for, as far as that is known without running it.
import type { Node } from 'acorn';
import type { Value } from '../../../../language/value.js';
import type { Code } from './code.js';

/** A set of types is a sum of these. `undefined` is a missing value. */
export const TYPE = {
  undefined: 1,
  null: 2,
  boolean: 4,
  number: 8,
  string: 16,
  list: 32,
  map: 64,
} as const;

export const ANY = 127;
export const DEFINED = ANY & ~TYPE.undefined;
export const NULLISH = TYPE.undefined | TYPE.null;
export const PRESENT = ANY & ~NULLISH;
export const STRUCTURE = TYPE.list | TYPE.map;

export const isWithin = (types: number, allowed: number): boolean => (types & ~allowed) === 0;

export type Scalar = string | number | boolean | null | undefined;

/** A value that only the run knows. */
export interface Term {
  kind: 'term';
  code: Code;
  types: number;
  /** What it is a field or an item of, and the types that that has if this one is defined. */
  owner?: { term: Term; types: number; key?: string | number };
  /** The same term before a branch or a check ruled out some of its types. */
  unnarrowed?: Term;
  /** Its owner may well be missing, as after `?.`. */
  isOptional?: boolean;
  /** The type of each field or item. */
  memberTypes?: number;
  /** Fields that the source's tool gives in another form. */
  specialMembers?: ReadonlyMap<string | number, JsValue>;
  /** If it is a sum of times and a number. */
  times?: TimeSum;
  /** Shared by all copies of the term, so that `pop()` and `sort()` can change it. */
  cell?: Cell;
  /** Where it came from, for the few uses that have a plainer translation. */
  origin?:
    | { kind: 'body' | 'text' | 'status' | 'reason' | 'variable' | 'letters' | 'now' }
    | { kind: 'parsed'; isValid: Condition }
    | { kind: 'length' | 'typeof'; of: Term }
    | { kind: 'position'; isFound: Condition }
    | { kind: 'index'; item: Term }
    | { kind: 'fixed'; number: Term; places: number }
    | { kind: 'sum' | 'difference'; left: JsValue; right: JsValue }
    | { kind: 'joined'; pieces: readonly JsValue[] }
    | { kind: 'random'; scale: JsValue; offset: JsValue }
    | { kind: 'date-part'; date: object; unit: string; offset: JsValue };
}

/** How often the present time and an earlier one are added, and what else is. */
export interface TimeSum {
  present: number;
  earlier: number;
  offset: number;
}

/** The state of a list or an object that a script may change. */
export interface Cell {
  replacement?: JsValue;
  members?: Map<string | number, Cell>;
  /** Where in the script it was made. */
  birth?: Birth;
}

export interface Birth {
  path: Path | undefined;
  loopDepth: number;
}

/** A function, or an object of the tool such as `pm.response`. */
export interface Host {
  kind: 'host';
  name: string;
  get?: (key: string) => JsValue | undefined;
  set?: (key: JsValue, value: JsValue) => void;
  call?: (args: JsValue[]) => JsValue;
  construct?: (args: JsValue[]) => JsValue;
  /** What it is as text, as a number, and in JSON. */
  toText?: () => JsValue;
  toNumber?: () => JsValue;
  toJson?: () => JsValue;
  /** Called when it is given a name, after which it must keep its value. */
  pin?: (name: string) => void;
  /** The source of a script's own function. */
  node?: Node;
  parameterCount?: number;
}

export type JsValue =
  | Term
  | Host
  | { kind: 'constant'; value: Scalar }
  | { kind: 'array'; items: readonly JsValue[]; cell: Cell }
  | { kind: 'object'; fields: Map<string, JsValue>; cell: Cell }
  | { kind: 'pattern'; source: string; flags: string }
  | { kind: 'condition'; condition: Condition }
  | { kind: 'choice'; condition: Condition; then: JsValue; otherwise: JsValue }
  | { kind: 'unknown'; reason: string };

export type ValueOf<Kind extends JsValue['kind']> = Extract<JsValue, { kind: Kind }>;

/** True or false, never an error, provided that whatever the script required so far holds. */
export type Condition = { key: string } & (
  | { kind: 'constant'; value: boolean }
  | { kind: 'and' | 'or'; operands: readonly Condition[]; statuses?: readonly string[] }
  | { kind: 'type'; subject: Term; types: number }
  | { kind: 'truthy' | 'json'; subject: Term; holds: boolean }
  | {
      kind: 'test';
      code: Code;
      opposite: Code;
      /** Says the same, if it is about the status alone. */
      statuses?: readonly (number | string)[];
      /** Follows from it. */
      proves?: Condition;
    }
  /** `plain` may fail with an error where `exact` is false, which is the same to an assertion. */
  | { kind: 'shortcut'; plain: Condition; exact: Condition }
  | { kind: 'every' | 'some'; list: Term; item: Code; body: Condition }
  | { kind: 'schema'; schema: Value }
);

/** What is known at a point of a script. */
export interface Facts {
  types: ReadonlyMap<string, number>;
  /** The keys of conditions that hold. */
  truths: ReadonlySet<string>;
}

/** The conditions under which a point of a script is reached, innermost first. */
export interface Path {
  parent: Path | undefined;
  condition: Condition;
  /**
   * `guard`: a branch was taken. `caught`: nothing threw inside a `try`. `passed`: an assertion
   * held. `required`: a value could be read. `given`: the guard of a request that a script sends.
   */
  role: 'guard' | 'caught' | 'passed' | 'required' | 'given';
  facts: Facts;
}

export const constant = (value: Scalar): JsValue => ({ kind: 'constant', value });
export const UNDEFINED = constant(undefined);

export const term = (code: Code, types: number, more?: Partial<Term>): Term => ({
  kind: 'term',
  code,
  types,
  ...(types & STRUCTURE ? { cell: {} } : {}),
  ...more,
});

export const arrayOf = (items: readonly JsValue[], birth?: Birth): JsValue => ({
  kind: 'array',
  items,
  cell: { birth },
});

export function objectOf(entries: Iterable<readonly [string, JsValue]>, birth?: Birth): JsValue {
  return { kind: 'object', fields: new Map(entries), cell: { birth } };
}

export const isUndefined = (value: JsValue): boolean =>
  value.kind === 'constant' && value.value === undefined;

export function typeOfScalar(value: Scalar): number {
  if (value === null) return TYPE.null;
  return TYPE[typeof value as 'string' | 'number' | 'boolean' | 'undefined'];
}

export function typesOf(value: JsValue): number {
  switch (value.kind) {
    case 'term':
      return value.types;
    case 'constant':
      return typeOfScalar(value.value);
    case 'array':
      return TYPE.list;
    case 'condition':
      return TYPE.boolean;
    case 'choice':
      return typesOf(value.then) | typesOf(value.otherwise);
    case 'unknown':
      return ANY;
    default:
      return TYPE.map;
  }
}

const LIST_NAME = /(?:[^su]s|list|List|data|Data|content|children)$/;

/** Where one exact translation for every type would be hard to read, the name of a field decides. */
export const isNamedLikeList = ({ owner, types }: Term): boolean =>
  Boolean(types & TYPE.list) && LIST_NAME.test(String(owner?.key ?? ''));
