import type { Exchange } from '../checks/check.js';
import { attachDoubts, getDoubts, MissingDataError } from '../language/doubts/doubt.js';
import { markOrigin } from '../language/doubts/list-origins.js';
import { isMissing, UserError } from '../language/errors.js';
import { toHeaderMap } from '../language/evaluation/access.js';
import { markCollected } from '../language/evaluation/collected.js';
import { Namespace } from '../language/evaluation/scope.js';
import { didYouMean } from '../language/suggest.js';
import { setOwn, type Value, type ValueMap } from '../language/value.js';
import type { Payload } from '../protocols/payload.js';
import type { PreparedRequest } from '../protocols/protocol.js';
import { toRequestValue } from '../protocols/request-value.js';
import {
  getBodyBytes,
  getFinalUrl,
  toCookiesValue,
  toRedirectsValue,
} from '../protocols/response-values.js';
import { getStatus } from '../results/status.js';
import { CORE_STEP_FIELDS, STEP_FIELDS, type Task } from '../suite/model.js';
import type { TestState } from './test-state.js';

const EXCHANGE_FIELDS: readonly string[] = STEP_FIELDS;

/** Knows the steps that gave it, for a failed assertion to show. It only refers to what exists anyway. */
export abstract class StepNamespace extends Namespace {
  test: TestState | undefined = undefined;
  task: Task | undefined = undefined;
  /** A request's step, or the last steps of a pipeline. */
  stepIds: readonly number[] | undefined = undefined;
  /** No step of a pipeline has a lower id. */
  firstStepId = 0;
  prepared: PreparedRequest | undefined = undefined;

  setOrigin(task: Task | undefined, test?: TestState, stepIds?: readonly number[]): void {
    this.task = task;
    this.test = test;
    this.stepIds = stepIds;
  }

  protected copyOrigin({ task, test, stepIds, firstStepId }: StepNamespace): void {
    this.setOrigin(task, test, stepIds);
    this.firstStepId = firstStepId;
  }
}

/** What expressions see of a step: its extracted values, and the fields of its exchange, if any. */
export class StepValue extends StepNamespace {
  /** An extraction that failed is kept as its error, and fails where it is used. */
  readonly extracted = new Map<string, Value | UserError>();
  /** What was doubtful about an extraction is worth a warning only once its value is used. */
  readonly onRead = new Map<string, () => void>();

  constructor(
    private readonly id: string,
    private readonly exchange?: Exchange,
    private readonly hiddenFields?: readonly string[],
  ) {
    super();
  }

  get status(): number | string | undefined {
    return getStatus(this.exchange?.response);
  }

  has(name: string, hiddenFields?: readonly string[]): boolean {
    if (this.extracted.has(name)) return true;
    if (!this.exchange || hiddenFields?.includes(name)) return false;
    return EXCHANGE_FIELDS.includes(name);
  }

  /** A copy that lacks these fields of its exchange. */
  without(fields: readonly string[]): StepValue {
    const copy = new StepValue(this.id, this.exchange, fields);
    copy.copyOrigin(this);
    copy.prepared = this.prepared;
    for (const [name, value] of this.extracted) copy.extracted.set(name, value);
    for (const [name, listener] of this.onRead) copy.onRead.set(name, listener);
    return copy;
  }

  field(name: string): Value {
    const value = this.extracted.get(name);
    if (value instanceof UserError) {
      const message = `${this.id}.${name} was not extracted: ${value.message}`;
      throw value instanceof MissingDataError
        ? value.withMessage(message)
        : new UserError(value.code, message);
    }
    this.onRead.get(name)?.();
    return value === undefined ? this.builtIn(name) : value;
  }

  override builtIn(name: string): Value {
    if (this.exchange && !this.hiddenFields?.includes(name)) {
      const { request, response, duration } = this.exchange;
      if (name === 'body') return response.body.value;
      if (name === 'status' && this.status !== undefined) return this.status;
      if (name === 'headers') return toHeaderMap(response.headers);
      if (name === 'text') return requireText(response.body);
      if (name === 'duration') return duration;
      if (name === 'request') return toRequestValue(request);
      if (name === 'url') return getFinalUrl(request, response);
      if (name === 'redirects') return toRedirectsValue(request, response);
      if (name === 'cookies') return toCookiesValue(response);
      if (name === 'trailers' && response.trailers) return toHeaderMap(response.trailers);
      if (name === 'bytes') return getBodyBytes(response);
    }
    const others = EXCHANGE_FIELDS.filter((field) => field !== name);
    const suggestion = didYouMean(name, [...this.extracted.keys(), ...others]);
    throw new UserError('missing-value', `"${this.id}" has no value "${name}"${suggestion}`);
  }

  toValue(): Value {
    const fields: ValueMap = {};
    for (const name of [...CORE_STEP_FIELDS, ...this.extracted.keys()]) {
      if (name === 'text' && this.exchange?.response.body.kind === 'binary') continue;
      try {
        setOwn(fields, name, this.field(name));
      } catch (error) {
        if (!isMissing(error)) throw error;
      }
    }
    return fields;
  }
}

/**
 * A binary body is an error. Empty text would make `'x' not in text` pass, and a missing value
 * would make `text is not defined` pass.
 */
function requireText({ kind, text }: Payload): string {
  if (kind === 'binary') throw new UserError('evaluation', 'the body is binary, so it has no text');
  return text;
}

/** A step after a fan-out, or a task with cases: each field lists its values from all the runs. */
export class CollectedStepValue extends Namespace {
  constructor(readonly values: readonly Namespace[]) {
    super();
  }

  field(name: string): Value {
    const fields = this.values.map((value) => value.field(name));
    // One branch may well lack what the others have, as the last page of a list does.
    const isDoubtful = fields.every((field) => getDoubts(field).length > 0);
    markOrigin(fields, name === 'text' || name === 'body' ? 'texts' : 'branches');
    return markCollected(attachDoubts(fields, isDoubtful ? getDoubts(fields[0]) : []));
  }

  override builtIn(name: string): Value {
    return markCollected(this.values.map((value) => value.builtIn(name)));
  }

  toValue(): Value {
    return this.values.map((value) => value.toValue());
  }
}
