import { UserError } from '../language/errors.js';
import type { Scope } from '../language/evaluation/scope.js';
import type { Field } from '../fields/field.js';
import type { TextRange } from '../language/ranges.js';
import type { Span } from '../language/source.js';
import type { Expression } from '../language/syntax/tree.js';
import type { Awaitable, Value } from '../language/value.js';
import type { Request, Response } from '../protocols/protocol.js';
import { PriorRequestError } from '../protocols/prior-request-error.js';

export interface Exchange {
  request: Request;
  response: Response;
  /** Milliseconds. */
  duration: number;
  /** Learns the secrets that this exchange holds, which is otherwise put off until it is recorded. */
  createSecretFinder?(): SecretFinder;
  /** True for a response that `--blind-spots` has changed, which must not be stored. */
  isReplay?: boolean;
}

export type SecretFinder = (text: string) => TextRange[];

export interface Finding {
  passed: boolean;
  /** True for an assertion whose guard was false. It fails nothing, and proves nothing. */
  skipped?: boolean;
  /** True for a check that no response could fail, as `status: any`. */
  acceptsAnything?: boolean;
  /** What passed, or what was expected and what was found. May have several lines. */
  message: string;
  /** In the pipeline file. */
  span: Span;
  /** A second location, such as the line of the schema. */
  related?: Span;
  /** JSONPath of the failing field in the body. */
  path?: string;
  /** What a schema asks of the value, such as `must be integer`. */
  requirement?: string;
  expected?: Value;
  found?: Value;
  /** The assertion that failed. The engine works out where its operands came from. */
  assertion?: Expression;
  /** Repeats another request that the step needed, and that failed. */
  curl?: string;
  /** Updates a snapshot. It is called only if the whole step has passed. Throws a UserError. */
  save?(): SavedSnapshot;
}

export interface SavedSnapshot {
  /** Takes the place of the finding that asked for it. */
  finding: Finding;
  /** Absent if the file was right as it was. */
  written?: { name: string; text: string };
}

/** Gives at least one finding. A UserError that it throws becomes a failed one. */
export type Verify = (exchange: Exchange, scope: Scope) => Awaitable<Finding[]>;

/** A key of `expect`. It is read once, at load time. */
export type Check = Field<Verify>;

/** Turns a UserError into a failed finding. Rethrows anything else. */
export function findingFromError(error: unknown, span: Span): Finding {
  if (!(error instanceof UserError)) throw error;
  const finding: Finding = { passed: false, message: error.message, span: error.span ?? span };
  if (error instanceof PriorRequestError) finding.curl = error.curl;
  return finding;
}
