import type { Assertion } from '../checks/assert.js';
import type { Expectation } from '../checks/expectation.js';
import type { Node } from '../fields/node.js';
import type { Located } from '../fields/scalars.js';
import type { Dynamic, TemplatedValue } from '../fields/templated.js';
import type { Scope } from '../language/evaluation/scope.js';
import type { FunctionTable } from '../language/functions/definition.js';
import type { Source, Span } from '../language/source.js';
import type { Expression } from '../language/syntax/tree.js';
import type { Awaitable, Value, ValueMap } from '../language/value.js';
import type { OpenApiDocument } from '../openapi/document.js';
import type { UrlTemplate } from '../protocols/http/request/url.js';
import type { Session } from '../protocols/http/sessions.js';
import type { TlsSettings } from '../protocols/http/transport/connection-options.js';
import type { PrepareRequest, StatusNames } from '../protocols/protocol.js';
import type { Environment } from './settings/environment.js';

/**
 * Everything that a run needs, checked and compiled. The engine never changes it, so it can
 * be run again.
 */
export interface CompiledSuite {
  readonly files: readonly SuiteFile[];
  readonly functions: FunctionTable;
  readonly environment: Environment;
  /** Ids of the tests that the selection or the shard leaves out. */
  readonly unselected: readonly string[];
  readonly hiddenTests: readonly HiddenTest[];
  readonly shard?: { index: number; count: number; suite: string };
}

/** What a file keeps for itself when another includes it. */
export interface PipelineFile {
  readonly name: string;
  readonly source: Source;
  /** The text after load-time templates. */
  readonly rendered: string;
  readonly openapi?: OpenApiDocument;
}

/** A file and those that it includes, which run as one. */
export interface SuiteFile extends PipelineFile {
  readonly included: readonly PipelineFile[];
  /** The included file that has, or first imports, each task. */
  readonly includedTasks: ReadonlyMap<Task, PipelineFile>;
  readonly parallel: boolean;
  readonly setup?: EntryPoint;
  readonly teardown?: EntryPoint;
  /** Each after those that it waits for. */
  readonly tests: readonly Test[];
  readonly fixtures: ReadonlyMap<string, EntryPoint>;
  /** The steps whose results anything reads. A fan-out keeps no others. */
  readonly namesRead: ReadonlySet<string>;
  readonly hiddenFields: HiddenFields;
  /** For each task with `repeat`. A loop keeps nothing else of its rounds. */
  readonly readsAfterLoops: ReadonlyMap<Task, FieldsRead>;
  /** The ids that some `after` names, whose values may be read although they failed. */
  readonly namesInAfter: ReadonlySet<string>;
}

/** A step's name → the fields that are read of it. */
export type FieldsRead = ReadonlyMap<string, ReadonlySet<string> | 'all'>;

/** A task that is run on its own: as a test, a fixture, or set-up or clean-up. */
export interface EntryPoint {
  readonly task: Task;
  /** The ids of the fixtures that it reads without calling. */
  readonly fixtures: ReadonlySet<string>;
  /** Those that `needs` names, which run before it starts. */
  readonly neededFixtures: readonly string[];
  /** The tests that run first, also by way of its fixtures. */
  readonly waitsFor: ReadonlySet<Task>;
  /** Those of them that need not pass, because `after` names them. */
  readonly mayFail: ReadonlySet<Task>;
}

export interface Test extends EntryPoint {
  readonly id: string;
  readonly name: string;
  readonly tags: readonly string[];
  readonly row?: ValueMap;
}

/** A task with checks of its own that is not a test only because of where it is called or written. */
export interface HiddenTest {
  readonly task: Task;
  readonly isImported: boolean;
  /** The ids of the tests, fixtures, set-ups and clean-ups that decide whether it runs. */
  readonly callerIds: readonly string[];
}

export interface Task {
  readonly id: string;
  readonly name: string;
  readonly description?: string;
  readonly span: Span;
  readonly params: readonly Parameter[];
  /** How many arguments it takes by position, as `params` or `!{{n}}`. */
  readonly arity: number;
  readonly vars: ValueMap;
  readonly when?: Expression;
  readonly letValues: readonly LetValue[];
  readonly retry?: Retry;
  readonly repeat?: Repeat;
  readonly todo?: Located<string>;
  readonly skipsOpenApi?: boolean;
  readonly extract: readonly Extraction[];
  readonly work: RequestWork | PipelineWork;
}

export interface Parameter {
  readonly name: string;
  readonly span: Span;
  readonly fallback?: Dynamic<Value>;
}

export interface LetValue {
  readonly name: string;
  readonly secret: boolean;
  readonly span: Span;
  /** As written. */
  readonly node: Node;
  readonly render: Dynamic<Value>;
}

export interface Repeat {
  /** `while`. */
  readonly condition: Expression;
  /** `with`. */
  readonly nextArguments: readonly NextArgument[];
  readonly max: number;
  readonly origins: readonly Dynamic<string>[];
}

export interface NextArgument {
  readonly name: string;
  /** Among the task's parameters, from 0. */
  readonly position: number;
  readonly value: TemplatedValue;
}

export interface Retry {
  readonly attempts: number;
  /** Milliseconds. */
  readonly delay: number;
  readonly backoff: number;
}

export interface Extraction {
  readonly name: string;
  readonly secret: boolean;
  readonly span: Span;
  /** As written. */
  readonly node: Node;
  read(scope: Scope, body: () => Value): Awaitable<Value>;
}

export interface RequestWork {
  readonly kind: 'request';
  readonly prepare: PrepareRequest;
  readonly tls?: Dynamic<TlsSettings>;
  /** The `base_url` of the defaults, unless the task has its own. */
  readonly baseUrl?: UrlTemplate;
  readonly expect: Expectation;
  readonly statusNames?: StatusNames;
  /** Where a failed exchange points. */
  readonly span: Span;
  readonly written?: WrittenRequest;
}

/** What tells a request from others when its task has been renamed. */
export interface WrittenRequest {
  /** The `url` up to its query, with `*` for each template. */
  readonly path: string;
  /** Of the query, the headers and the body. */
  readonly digest: string;
}

export interface PipelineWork {
  readonly kind: 'pipeline';
  /** These two are set once all the tasks of the file are known. */
  steps: Step;
  finally?: Step;
  readonly assertions: readonly Assertion[];
  readonly context: ValueMap;
  readonly concurrency?: number;
  readonly perSecond?: number;
  readonly allowEmpty: boolean;
  readonly session?: Dynamic<Session>;
}

export type Step = { readonly span: Span } & (
  | CallStep
  | { readonly kind: 'assert'; readonly assertion: Expression }
  | { readonly kind: 'sleep'; readonly duration: Expression }
  | { readonly kind: 'sequence' | 'parallel'; readonly steps: readonly Step[] }
  | {
      readonly kind: 'choice';
      readonly condition: Expression;
      readonly then: Step;
      readonly otherwise?: Step;
    }
  | FanOutStep
);

export interface CallStep {
  readonly kind: 'call';
  readonly span: Span;
  readonly task: Task;
  /** By position, with a gap where a parameter's default applies. */
  readonly args: readonly (Expression | undefined)[];
  /** The checks of an `expect=` argument. */
  readonly expect?: Dynamic<Expectation>;
  readonly alias?: string;
}

export interface FanOutStep {
  readonly kind: 'fan-out';
  readonly span: Span;
  readonly operands: readonly { items: Expression; name?: string }[];
  readonly body: Step;
}

/** The fields that a step has when it is read as a whole. */
export const CORE_STEP_FIELDS: readonly string[] = [
  'status',
  'headers',
  'body',
  'text',
  'duration',
  'request',
];

/** Files have tasks and parameters with these names, so these fields give way to them. */
export const HIDEABLE_STEP_FIELDS: readonly string[] = [
  'url',
  'redirects',
  'cookies',
  'bytes',
  'trailers',
];

/** The fields of every request's result. */
export const STEP_FIELDS = [...CORE_STEP_FIELDS, ...HIDEABLE_STEP_FIELDS];

/** The fields that cannot be read under an alias or, for `SELF`, as bare names. */
export type HiddenFields = ReadonlyMap<string, readonly string[]>;

export function childSteps(step: Step): readonly Step[] {
  if (step.kind === 'fan-out') return [step.body];
  if (step.kind === 'choice') return step.otherwise ? [step.then, step.otherwise] : [step.then];
  return 'steps' in step ? step.steps : [];
}

export function findCalls(step: Step | undefined): CallStep[] {
  if (!step) return [];
  return step.kind === 'call' ? [step] : childSteps(step).flatMap(findCalls);
}
