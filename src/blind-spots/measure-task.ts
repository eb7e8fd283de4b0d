import { getResponseSchema } from '../checks/json-schema/response-schemas.js';
import type { OpenApiValidator } from '../checks/openapi/validator.js';
import { locate } from '../language/source.js';
import { formatOperation } from '../openapi/operations.js';
import { mergeFieldChecks, mergeStatusChecks } from '../results/blind-spots/levels.js';
import { groupBy, type NonEmptyArray } from '../results/grouping.js';
import type { FieldCheck, Shape, TaskFields } from '../results/model.js';
import { toEndpoint } from '../results/shapes/endpoints.js';
import { mergeShapes } from '../results/shapes/merge-shapes.js';
import { ShapeTree } from '../results/shapes/shape-tree.js';
import { getStatus } from '../results/status.js';
import { getTestFile } from '../results/test-ids.js';
import { getFileOf } from '../suite/included-files.js';
import type { Task } from '../suite/model.js';
import type { AssertionLog } from './assertions/assertion-log.js';
import { CallTrials } from './call-trials.js';
import { Field } from './changes/field-tree.js';
import { surveyBody, type Survey } from './changes/survey.js';
import { measureField, measureStatus } from './measure-field.js';
import type { RecordedCall } from './recording/model.js';
import type { Replayer } from './replay/replayer.js';
import { isSchemaCheck } from './replay/schema-checks.js';

/** Of the calls that one line makes in one test, and that have the same fields. */
const MAX_CALLS_IN_LOOP = 12;
/** How often a field is changed in calls that read or validate it in the same way. */
const MAX_TRIES = { read: 6, validated: 2 };

export interface MeasuredTask {
  task: Task;
  /** Those that passed with a JSON body. */
  calls: readonly RecordedCall[];
  /** Of all their bodies. */
  shape: Shape;
  /** Not yet masked. */
  result: TaskFields;
}

/** Measures one task over its calls. */
export class TaskMeasurer {
  private readonly checks = new Map<Field, FieldCheck>();
  private readonly counts = new Map<string, number>();
  private status: TaskFields['status'];

  constructor(
    private readonly calls: NonEmptyArray<RecordedCall>,
    private readonly replayer: Replayer,
    private readonly assertions: AssertionLog,
  ) {}

  /** `mayGoOn` is asked before each call. */
  async measure(mayGoOn: () => Promise<boolean>): Promise<MeasuredTask> {
    const { calls } = this;
    const shape = inferShape(calls);
    const root = new Field(shape);
    for (const call of calls) {
      if (!(await mayGoOn())) break;
      const survey = surveyBody(call.exchange.response.body.json ?? null, root);
      const loopKey = `${call.entry.endOrder} ${toSiteKey(call)} ${toFieldsKey(survey)}`;
      if (calls.length > MAX_CALLS_IN_LOOP && !this.count(loopKey, MAX_CALLS_IN_LOOP)) continue;
      const trials: CallTrials = new CallTrials(call, root, survey, this.replayer, (trial) =>
        this.assertions.note(trial, trials),
      );
      await this.measureCall(trials);
    }
    const [{ task }] = calls;
    const location = locate(task.span);
    const result = {
      file: location.file,
      task: task.id,
      location,
      endpoint: findEndpoint(calls),
      status: this.status,
      fields: [...this.checks.values()],
    };
    return { task, calls, shape, result };
  }

  private async measureCall(trials: CallTrials): Promise<void> {
    const { call, survey } = trials;
    const schemaKey = toSchemaKey(call);
    await trials.addSchemaChecks(this.findValidator(call));
    await trials.trackReads();
    const readerKey = `${schemaKey} ${trials.readerKey}`;
    if (this.status !== 'exact' && this.count(`status ${readerKey}`, MAX_TRIES.read)) {
      this.status = mergeStatusChecks(this.status, await measureStatus(trials));
    }
    for (const [field, { kinds }] of survey.fields) {
      if (!isListed(field, kinds, call)) continue;
      const known = this.checks.get(field) ?? { path: field.path, level: 'unchecked' };
      this.checks.set(field, known);
      if (known.level === 'value' && !known.someItems) continue;
      const fieldKey = `${field.path} ${kinds.join()}`;
      const mayTry = trials.isRead(field)
        ? this.count(`read ${readerKey} ${fieldKey}`, MAX_TRIES.read)
        : this.count(`validated ${schemaKey} ${fieldKey}`, MAX_TRIES.validated);
      if (!mayTry) continue;
      const check = await measureField(trials, field, known.level);
      this.checks.set(field, mergeFieldChecks(known, check));
    }
  }

  /** Returns whether the count for `key` is still within `max`. */
  private count(key: string, max: number): boolean {
    if (this.calls.length <= max) return true;
    const count = (this.counts.get(key) ?? 0) + 1;
    this.counts.set(key, count);
    return count <= max;
  }

  private findValidator({ task, entry, skipsOpenApi }: RecordedCall): OpenApiValidator | undefined {
    const { openapi } = getFileOf(task, entry.context.test.file);
    return openapi && !skipsOpenApi ? this.replayer.run.openApiValidators.get(openapi) : undefined;
  }
}

/** The list of a stream's messages is ours and not the server's, and `{}` has nothing to check. */
function isListed(field: Field, kinds: readonly string[], { exchange }: RecordedCall): boolean {
  if (field.hasFields) return false;
  if (field.parent) return true;
  return !exchange.response.messages && kinds.join() !== 'map';
}

function inferShape(calls: readonly RecordedCall[]): Shape {
  const bodies = calls.map(({ exchange }) => exchange.response.body);
  const shapes = Array.from(groupBy(bodies, getResponseSchema), ([declared, group]) => {
    const tree = new ShapeTree(declared);
    for (const body of group) tree.add(body.json ?? null);
    return tree.toShape();
  });
  return shapes.length === 1 && shapes[0] ? shapes[0] : mergeShapes(shapes);
}

/** The same for calls that the same lines lead to, and that got the same status. */
function toSiteKey({ frame, exchange, entry }: RecordedCall): string {
  let key = `${getStatus(exchange.response)} ${getTestFile(entry.context.test.id)}`;
  for (let outer = frame.parent; outer; outer = outer.parent) key += ` ${outer.key.span.start}`;
  return key;
}

function toSchemaKey(call: RecordedCall): string {
  const places = call.checks.filter(isSchemaCheck).map(({ span }) => span.start);
  const { name, openapi } = getFileOf(call.task, call.entry.context.test.file);
  const operation = openapi && !call.skipsOpenApi ? findOperation(call) : '';
  return `${getStatus(call.exchange.response)} ${name} ${places.join()} ${operation}`;
}

function toFieldsKey({ fields }: Survey): string {
  return Array.from(fields, ([{ path }, { kinds }]) => path + kinds.join()).join();
}

function findOperation({ task, entry, exchange: { request } }: RecordedCall): string | undefined {
  if (request.style === undefined) return undefined;
  const { openapi } = getFileOf(task, entry.context.test.file);
  const operation = openapi?.router.route(request.method, request.url, request.baseUrl)?.operation;
  return operation && formatOperation(operation);
}

/** Undefined for a task that calls several. */
function findEndpoint(calls: NonEmptyArray<RecordedCall>): string | undefined {
  const describe = (call: RecordedCall): string | undefined => {
    const { work } = call.task;
    const written = work.kind === 'request' ? work.written : undefined;
    return findOperation(call) ?? (written && toEndpoint(call.rendered.method, written.path));
  };
  const endpoint = describe(calls[0]);
  return calls.slice(1).every((call) => describe(call) === endpoint) ? endpoint : undefined;
}
