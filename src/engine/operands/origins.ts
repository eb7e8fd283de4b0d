import { UserError } from '../../language/errors.js';
import type { Binding, Namespace } from '../../language/evaluation/scope.js';
import type { PreparedRequest } from '../../protocols/protocol.js';
import type { StepResult } from '../../results/model.js';
import { findCalls, type PipelineWork, type Task } from '../../suite/model.js';
import { CollectedStepValue, StepNamespace } from '../step-value.js';
import type { TestState } from '../test-state.js';
import { ANY_ITEM, listWrittenReads, type Key } from './reads.js';

/** A request that a value came from. */
export interface Origin {
  test: TestState;
  step: StepResult;
  /** For a step whose details a large run left out. */
  prepared?: PreparedRequest;
  /** The fields of its response's body that were read, if that is known. */
  bodyReads: (readonly Key[])[];
}

/** Tells which branch of a fan-out is meant, where a read is of all of them. */
export interface BranchHint {
  index?: number;
  value?: Binding;
}

/** Searching more, for each of as many failures, would take too long. */
const MAX_SEARCHED_BRANCHES = 1000;

const stepIndexes = new WeakMap<TestState, Map<number, StepResult>>();

/** The requests behind `value.keys`. Lazy, because a fan-out can have a great many. */
export function* findOrigins(
  value: Namespace,
  keys: readonly Key[],
  hint: BranchHint,
): Generator<Origin> {
  const [field, item, ...otherKeys] = keys;
  if (value instanceof CollectedStepValue) {
    const branchKeys: Key[] = field === undefined ? [] : [field, ...otherKeys];
    for (const branch of selectBranches(value.values, field, item, hint)) {
      yield* findOrigins(branch, branchKeys, {});
    }
    return;
  }
  if (!(value instanceof StepNamespace)) return;
  const { test, task, stepIds = [], prepared } = value;
  if (!test || !task) return;
  if (task.work.kind === 'pipeline') {
    yield* findPipelineOrigins(value, test, task, task.work, keys);
    return;
  }
  const step = findStep(test, stepIds[0] ?? 0);
  if (step) yield { test, step, prepared, bodyReads: listBodyReads(task, keys) };
}

function selectBranches(
  branches: readonly Namespace[],
  field: Key | undefined,
  item: Key | undefined,
  { index, value }: BranchHint,
): readonly Namespace[] {
  const position = item === ANY_ITEM ? index : item;
  if (typeof position === 'number') return branches.slice(position, position + 1);
  if (item !== ANY_ITEM || value === undefined || typeof field !== 'string') return branches;
  if (branches.length > MAX_SEARCHED_BRANCHES) return [];
  const matching = branches.filter((branch) => hasField(branch, field, value));
  return matching.length > 0 ? matching : branches;
}

function hasField(branch: Namespace, field: string, value: Binding): boolean {
  try {
    return branch.field(field) === value;
  } catch (error) {
    if (error instanceof UserError) return false;
    throw error;
  }
}

/** For a field of a request's result: `body` itself, or a value that was extracted from it. */
export function listBodyReads(task: Task, [field, ...keys]: readonly Key[]): (readonly Key[])[] {
  const index = task.extract.findIndex(({ name }) => name === field);
  const extraction = task.extract[index];
  if (!extraction) return field === 'body' ? [keys] : [];
  // An extraction sees only those before it.
  const earlier = { ...task, extract: task.extract.slice(0, index) };
  return listWrittenReads(extraction.node, keys).flatMap((read) =>
    listBodyReads(earlier, [read.name, ...read.keys]),
  );
}

/** The requests that a pipeline's `extract` names. If that does not tell, all that it sent. */
function* findPipelineOrigins(
  value: StepNamespace,
  test: TestState,
  task: Task,
  { steps }: PipelineWork,
  [field, ...keys]: readonly Key[],
): Generator<Origin> {
  const written = [...task.extract, ...task.letValues].find(({ name }) => name === field);
  const reads = written ? listWrittenReads(written.node, keys) : undefined;
  if (reads?.length === 0) return;
  let hasFound = false;
  for (const read of reads ?? []) {
    for (const step of walkBack(value, test, read.name)) {
      if (step.task !== read.name) continue;
      hasFound = true;
      const callee = findCalls(steps).find((call) => call.task.id === read.name)?.task;
      yield { test, step, bodyReads: callee ? listBodyReads(callee, read.keys) : [] };
    }
  }
  if (hasFound) return;
  for (const step of walkBack(value, test)) yield { test, step, bodyReads: [] };
}

/** From a pipeline's end to its start. Each branch stops at its last call of `taskId`. */
function* walkBack(
  { stepIds = [], firstStepId = 0 }: StepNamespace,
  test: TestState,
  taskId?: string,
): Generator<StepResult> {
  const ids = new Set(stepIds);
  for (const id of ids) {
    const step = id >= firstStepId ? findStep(test, id) : undefined;
    if (!step) continue;
    if (step.status !== 'retried') yield step;
    if (step.task !== taskId) for (const earlierId of step.after) ids.add(earlierId);
  }
}

/** The steps of a test are in the order of their ids until it has ended. */
function findStep(test: TestState, id: number): StepResult | undefined {
  const step = test.steps[id - 1];
  if (step?.id === id) return step;
  let stepsById = stepIndexes.get(test);
  if (!stepsById) {
    stepsById = new Map(test.steps.map((other) => [other.id, other]));
    stepIndexes.set(test, stepsById);
  }
  return stepsById.get(id);
}
