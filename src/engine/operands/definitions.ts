import { itemName } from '../../language/evaluation/scope.js';
import type { Span } from '../../language/source.js';
import { getEntryId } from '../../suite/included-files.js';
import { childSteps, findCalls, type Step, type SuiteFile, type Task } from '../../suite/model.js';
import type { TestState } from '../test-state.js';
import { ANY_ITEM, contains, listReadsThrough, listWrittenReads, type Read } from './reads.js';

/** A read, and the task in which it is written. */
export interface PlacedRead {
  read: Read;
  task: Task | undefined;
}

const entryTasks = new WeakMap<SuiteFile, Map<string, Task>>();
const pipelinesByEntry = new WeakMap<Task, Task[]>();

/** The pipeline whose steps or assertions are at `span`. */
export function findPipelineAt(span: Span, test: TestState): Task | undefined {
  return listPipelines(test).find((task) => {
    const assertions = task.work.kind === 'pipeline' ? task.work.assertions : [];
    const spans = [...listRootSteps(task), ...assertions.map(({ that }) => that)];
    return spans.some((part) => contains(part.span, span));
  });
}

/**
 * What an item of a fan-out, a value of `let` or a parameter was computed from. Undefined for any
 * other name. It goes by the text, because a run keeps no record of this.
 */
export function findDefinition(
  { read, task }: PlacedRead,
  test: TestState,
): PlacedRead[] | undefined {
  if (!task) return undefined;
  const { name, keys, span } = read;
  const inTask = (reads: Read[], owner = task): PlacedRead[] =>
    reads.map((other) => ({ read: other, task: owner }));

  const operand = listRootSteps(task)
    .flatMap((step) => listItemsAround(span, step))
    .findLast(({ names }) => names.includes(name));
  if (operand) return inTask(listReadsThrough(operand.items, [ANY_ITEM, ...keys]));

  const letValue = task.letValues.find((value) => value.name === name);
  if (letValue) return inTask(listWrittenReads(letValue.node, keys));

  const position = task.params.findIndex((parameter) => parameter.name === name);
  if (position < 0) return undefined;
  const callArguments = listPipelines(test).flatMap((caller) =>
    listRootSteps(caller)
      .flatMap(findCalls)
      .filter((call) => call.task === task)
      .map((call) => ({ caller, argument: call.args[position] })),
  );
  // Of several calls, there is no telling which one this is.
  const [call, ...otherCalls] = callArguments;
  if (!call?.argument || otherCalls.length > 0) return [];
  return inTask(listReadsThrough(call.argument, keys), call.caller);
}

type FanOutItems = Extract<Step, { kind: 'fan-out' }>['operands'][number] & { names: string[] };

/** Outermost first. */
function listItemsAround(span: Span, step: Step): FanOutItems[] {
  const inner = childSteps(step).flatMap((child) => listItemsAround(span, child));
  if (step.kind !== 'fan-out' || !contains(step.body.span, span)) return inner;
  const own = step.operands.map((operand, index) => ({
    ...operand,
    names: [itemName(index + 1), ...(operand.name ? [operand.name] : [])],
  }));
  return [...own, ...inner];
}

function listRootSteps({ work }: Task): Step[] {
  if (work.kind === 'request') return [];
  return work.finally ? [work.steps, work.finally] : [work.steps];
}

/** The pipelines that a test can reach. */
function listPipelines({ file, id }: TestState): Task[] {
  const entryTask = getEntryTasks(file).get(id);
  if (!entryTask) return [];
  let pipelines = pipelinesByEntry.get(entryTask);
  if (!pipelines) {
    const tasks = new Set([entryTask]);
    for (const task of tasks) {
      for (const call of listRootSteps(task).flatMap(findCalls)) tasks.add(call.task);
    }
    pipelines = [...tasks].filter(({ work }) => work.kind === 'pipeline');
    pipelinesByEntry.set(entryTask, pipelines);
  }
  return pipelines;
}

function getEntryTasks(file: SuiteFile): Map<string, Task> {
  let tasksById = entryTasks.get(file);
  if (!tasksById) {
    tasksById = new Map(file.tests.map(({ id, task }) => [id, task]));
    for (const entry of [file.setup, file.teardown, ...file.fixtures.values()]) {
      if (entry) tasksById.set(getEntryId(entry.task, file), entry.task);
    }
    entryTasks.set(file, tasksById);
  }
  return tasksById;
}
