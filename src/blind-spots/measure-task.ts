import { getResponseSchema } from '../checks/json-schema/response-schemas.js';
import { locate } from '../language/source.js';
import { mergeFieldChecks, mergeStatusChecks } from '../results/blind-spots/levels.js';
import { groupBy, type NonEmptyArray } from '../results/grouping.js';
import type { FieldCheck, Shape, TaskFields } from '../results/model.js';
import { mergeShapes } from '../results/shapes/merge-shapes.js';
import { ShapeTree } from '../results/shapes/shape-tree.js';
import type { Task } from '../suite/model.js';
import type { AssertionLog } from './assertions/assertion-log.js';
import { isValueCheckedInGroup, trackGroupReads } from './call-groups.js';
import { findEndpoint, toLoopKey, toSchemaKey } from './call-keys.js';
import { CallTrials } from './call-trials.js';
import { Field } from './changes/field-tree.js';
import { surveyBody, type Survey } from './changes/survey.js';
import { measureField, measureStatus } from './measure-field.js';
import { getBody, type RecordedCall } from './recording/model.js';
import type { Replayer } from './replay/replayer.js';
import type { Trial } from './replay/trial.js';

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
  private readonly readFields = new Set<Field>();
  /** The calls in which a field is read, and was not changed. */
  private readonly untried = new Map<Field, RecordedCall[]>();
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
    const skipped: RecordedCall[] = [];
    for (const call of calls) {
      if (!(await mayGoOn())) break;
      const survey = surveyBody(getBody(call), root);
      const isTried = calls.length === 1 || this.count(toLoopKey(call, survey), MAX_CALLS_IN_LOOP);
      if (isTried) await this.measureCall(call, root, survey);
      else skipped.push(call);
    }
    if (skipped.length > 0) await this.reviewSkipped(skipped, root);
    for (const [field, group] of this.untried) {
      const isOpen = this.checks.has(field) && this.checks.get(field)?.level !== 'value';
      if (
        isOpen &&
        (await mayGoOn()) &&
        (await isValueCheckedInGroup(group, field, this.runTrial))
      ) {
        this.checks.set(field, { path: field.path, level: 'value' });
      }
    }
    const [{ task }] = calls;
    const location = locate(task.span);
    const callers = new Set(calls.map(({ entry }) => entry.entry.task.span.source.name));
    callers.delete(location.file);
    const result = {
      file: location.file,
      task: task.id,
      ...(callers.size > 0 && { calledFrom: [...callers].sort() }),
      location,
      endpoint: findEndpoint(calls),
      status: this.status,
      fields: [...this.checks.values()],
    };
    return { task, calls, shape, result };
  }

  private async measureCall(call: RecordedCall, root: Field, survey: Survey): Promise<void> {
    const { replayer, assertions } = this;
    const trials: CallTrials = new CallTrials(call, root, survey, replayer, (trial) =>
      assertions.note(trial, trials),
    );
    const schemaKey = toSchemaKey(call);
    await trials.addSchemaChecks(call.openapi && replayer.run.openApiValidators.get(call.openapi));
    await trials.prepareReplays();
    const readerKey = `${schemaKey} ${trials.readerKey}`;
    if (this.status !== 'exact' && this.count(`status ${readerKey}`, MAX_TRIES.read)) {
      this.status = mergeStatusChecks(this.status, await measureStatus(trials));
    }
    for (const [field, { kinds }] of survey.fields) {
      if (!isListed(field, kinds, call)) continue;
      const known = this.checks.get(field) ?? { path: field.path, level: 'unchecked' };
      this.checks.set(field, known);
      const isRead = trials.isRead(field);
      if (isRead) this.readFields.add(field);
      if (known.level === 'value' && !known.someItems) continue;
      const fieldKey = `${field.path} ${kinds.join()}`;
      const mayTry = isRead
        ? this.count(`read ${readerKey} ${fieldKey}`, MAX_TRIES.read)
        : this.count(`validated ${schemaKey} ${fieldKey}`, MAX_TRIES.validated);
      if (isRead && !mayTry) this.addUntried(field, call);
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

  /** A call that is read where the others are not is measured after all. */
  private async reviewSkipped(calls: readonly RecordedCall[], root: Field): Promise<void> {
    for (const [call, { reads }] of await trackGroupReads(calls, root, this.runTrial)) {
      const fields = [...reads.keys()].filter((field) => this.checks.has(field));
      if (fields.every((field) => this.readFields.has(field))) {
        for (const field of fields) this.addUntried(field, call);
      } else {
        await this.measureCall(call, root, surveyBody(getBody(call), root));
        for (const field of fields) this.readFields.add(field);
      }
    }
  }

  private addUntried(field: Field, call: RecordedCall): void {
    const group = this.untried.get(field);
    if (group) group.push(call);
    else this.untried.set(field, [call]);
  }

  private readonly runTrial = async (trial: Trial): Promise<void> => {
    await this.replayer.runTrial(trial);
    this.assertions.note(trial);
  };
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
