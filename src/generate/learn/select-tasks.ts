import type { Expectation } from '../../checks/expectation.js';
import { isAnyStatus } from '../../checks/status.js';
import { toItems } from '../../fields/node.js';
import { locate } from '../../language/source.js';
import { groupBy } from '../../results/grouping.js';
import type { Problem } from '../../results/model.js';
import { collectCallees } from '../../suite/analysis/call-graph.js';
import { getEntryId } from '../../suite/included-files.js';
import type { CompiledSuite, Task } from '../../suite/model.js';
import type { Configuration } from '../../suite/settings/configuration.js';
import {
  toTaskKey,
  type Candidate,
  type LoadedSuites,
  type ObservedCall,
  type ObservedRun,
  type SkippedTask,
} from './model.js';

/** A test, a fixture or a hook, and one task that it may call. */
interface TaskUse {
  entryId: string;
  task: Task;
  isImported: boolean;
}

export const getChecks = ({ work }: Task): Expectation =>
  work.kind === 'request' ? work.expect : [];

const hasSchema = (task: Task): boolean => getChecks(task).some(({ kind }) => kind === 'schema');

const usesOwnChecks = ({ task, checks }: ObservedCall): boolean =>
  checks === getChecks(task) || checks.some(({ isInherited }) => isInherited);

/** Leaves out each task that may pass with a response unlike those that the run saw. */
export function selectTasks(
  run: ObservedRun,
  loaded: LoadedSuites,
): { candidates: Candidate[]; skipped: SkippedTask[] } {
  const { tests, problems } = run.results;
  const passedIds = new Set(tests.filter(({ status }) => status === 'passed').map(({ id }) => id));
  const callsByTask = groupBy(run.calls, ({ task }) => toTaskKey(task));
  const usesByTask = listTaskUses(loaded.suites);
  const environmentChecks = listEnvironmentChecks(run.configuration);

  const candidates: Candidate[] = [];
  const skipped: SkippedTask[] = [];
  for (const task of run.weakTasks) {
    const calls = callsByTask.get(toTaskKey(task)) ?? [];
    const uses = usesByTask.get(toTaskKey(task)) ?? [];
    const copies = [task, ...uses.map((use) => use.task)];
    if (copies.some(hasSchema)) continue;
    const ownCalls = calls.filter(usesOwnChecks);
    const reason =
      explainUnrunCallers(uses, passedIds, loaded.isComplete) ??
      explainSuspicion(task, problems) ??
      explainOverrides(calls) ??
      explainBodies(ownCalls) ??
      explainUnseenStatus(ownCalls) ??
      (environmentChecks.includes('schema') ? 'an environment has a default schema' : undefined);
    if (reason !== undefined) {
      skipped.push({ task, reason });
      continue;
    }
    const hasWrittenChecks = copies.flatMap(getChecks).some(({ node }) => node);
    candidates.push({
      task,
      exchanges: ownCalls.map(({ exchange }) => exchange),
      mayHaveDefaults: hasWrittenChecks || environmentChecks.length > 0,
    });
  }
  return { candidates, skipped };
}

export function listTaskUses(suites: readonly CompiledSuite[]): Map<string, TaskUse[]> {
  const uses: TaskUse[] = [];
  for (const file of suites.flatMap(({ files }) => files)) {
    const others = [file.setup, file.teardown, ...file.fixtures.values()].flatMap((entry) =>
      entry ? { id: getEntryId(entry.task, file), task: entry.task } : [],
    );
    const ownPaths = [file, ...file.included].map(({ source }) => source.path);
    for (const [entry, rows] of groupBy([...file.tests, ...others], ({ task }) => task)) {
      for (const task of new Set([entry, ...collectCallees([entry])])) {
        const isImported = !ownPaths.includes(task.span.source.path);
        for (const { id } of rows) uses.push({ entryId: id, task, isImported });
      }
    }
  }
  return groupBy(uses, ({ task }) => toTaskKey(task));
}

/** The keys of the default `expect` of every environment, whether it is selected or not. */
function listEnvironmentChecks({ environments = [] }: Configuration): string[] {
  return environments.flatMap(({ value: { defaults } }) => {
    const expect = defaults?.kind === 'map' ? defaults.entries.get('expect')?.value : undefined;
    if (!expect) return [];
    return expect.kind === 'map' ? [...expect.entries.keys()] : ['status'];
  });
}

function explainUnrunCallers(
  uses: readonly TaskUse[],
  passedIds: ReadonlySet<string>,
  isComplete: boolean,
): string | undefined {
  const unrun = uses.find(({ entryId }) => !passedIds.has(entryId));
  if (unrun) return `${unrun.entryId} calls it too, and was skipped or not selected`;
  if (isComplete || !uses.some(({ isImported }) => isImported)) return undefined;
  return 'other files may import it, and they do not load; see "pipeproof check"';
}

function explainSuspicion({ work }: Task, problems: readonly Problem[]): string | undefined {
  if (work.kind !== 'request') return undefined;
  const isAboutTask = ({ code, location }: Problem): boolean => {
    if (code !== 'suspicious-response') return false;
    const { file, line } = locate(work.span);
    return location?.file === file && location.line === line;
  };
  return problems.some(isAboutTask) ? 'a response looks broken; see the warning' : undefined;
}

function explainOverrides(calls: readonly ObservedCall[]): string | undefined {
  const overrides = calls.filter((call) => !usesOwnChecks(call));
  if (overrides.length === calls.length) return 'every call replaces its checks with "expect="';
  for (const { checks, callSpan } of overrides) {
    const written = checks.filter(({ node }) => node).map(({ kind }) => kind);
    if (!callSpan || written.length === 0) continue;
    if (written.includes('status') || written.includes('schema')) continue;
    if (callSpan.source.text.slice(callSpan.start, callSpan.end).includes('inherit')) continue;
    const { file, line } = locate(callSpan);
    return `the "expect=" at ${file}:${line} would drop the schema; give it "inherit: true"`;
  }
  return undefined;
}

function explainBodies(calls: readonly ObservedCall[]): string | undefined {
  const responses = calls.map(({ exchange }) => exchange.response);
  if (responses.some(({ shapeSample }) => shapeSample !== undefined)) {
    return 'the keys of its messages do not tell their fields';
  }
  if (responses.every(({ body }) => body.size > 0 && body.json !== undefined)) return undefined;
  return 'some of its responses are not JSON, and a schema would fail them';
}

/** A schema applies whatever the status, so each status that may pass must have been seen. */
function explainUnseenStatus(calls: readonly ObservedCall[]): string | undefined {
  const seen = new Set<string>();
  const accepted = new Set<string>();
  for (const { exchange, checks } of calls) {
    const { status, statusName = String(status) } = exchange.response;
    seen.add(statusName.toLowerCase()).add(statusName.replace(/\d\d$/, 'xx'));
    const node = checks.find(({ kind }) => kind === 'status')?.node;
    const items = node ? toItems(node) : [];
    for (const item of items) {
      const text = item.kind === 'scalar' ? item.snippet.text : '';
      // A single status has passed, however it is spelt. What a template gives is not known.
      if (items.length > 1 ? /^\w+$/.test(text) : isAnyStatus(text)) accepted.add(text);
    }
  }
  const unseen = [...accepted].find((status) => !seen.has(status.toLowerCase()));
  if (unseen === undefined) return undefined;
  if (isAnyStatus(unseen)) return 'it accepts any status, and so any body';
  return `it also accepts the status ${unseen}, whose body this run did not see`;
}
