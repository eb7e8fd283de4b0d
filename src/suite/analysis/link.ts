import { locate } from '../../language/source.js';
import { didYouMean } from '../../language/suggest.js';
import { childrenOf, type Expression } from '../../language/syntax/tree.js';
import type { Context } from '../loading.js';
import type { Task } from '../model.js';
import type { Draft } from '../tasks/draft.js';
import { FlowAnalysis } from './flow.js';
import { Names } from './names.js';
import { StepCompiler } from './steps.js';

export interface Linked {
  byId: ReadonlyMap<string, Draft>;
  flows: FlowAnalysis;
  names: Names;
  namesRead: ReadonlySet<string>;
}

/** Ties the tasks of a file together: calls to their tasks, and names to what they stand for. */
export async function link(tasks: readonly Draft[], hooks: readonly Draft[], context: Context): Promise<Linked> {
  const byId = new Map<string, Draft>();
  for (const draft of tasks) {
    const { id, span } = draft.task;
    const first = byId.get(id)?.task.span;
    if (!first) byId.set(id, draft);
    else if (id !== '') {
      const where = `${first.source === span.source ? 'line ' : `${first.source.name}:`}${locate(first).line}`;
      context.report('duplicate-id', `the id "${id}" is already used at ${where}`, span);
    }
  }
  const all = [...tasks, ...hooks];
  const compiler = new StepCompiler(byId, context);
  const aliases = new Map<string, Task[]>();
  const findAliases = (node: Expression): void => {
    if (node.kind === 'as' && node.value.kind === 'call' && byId.has(node.value.name)) {
      const [known, { task }] = [aliases.get(node.name) ?? [], byId.get(node.value.name)!];
      if (!known.includes(task)) aliases.set(node.name, [...known, task]);
    }
    childrenOf(node).forEach(findAliases);
  };
  for (const draft of all) {
    const { work } = draft.task;
    const errors = context.diagnostics.length;
    for (const tree of [draft.pipeline, draft.finally]) if (tree) findAliases(tree);
    if (work.kind === 'pipeline' && draft.pipeline) work.steps = await compiler.compile(draft.pipeline);
    if (work.kind === 'pipeline' && draft.finally) work.finally = await compiler.compile(draft.finally);
    if (context.diagnostics.slice(errors).some(({ severity }) => severity === 'error')) draft.isBroken = true;
    draft.needs = draft.needs.filter(({ value: id, span }) => {
      if (!byId.has(id)) context.report('unknown-task', `unknown task "${id}"${didYouMean(id, byId.keys())}`, span);
      return byId.has(id);
    });
  }
  const names = new Names(byId, aliases, context);
  const flows = new FlowAnalysis(new Map(all.map((draft) => [draft.task, draft])), compiler.reads, names, context);
  for (const { task } of all) flows.of(task);
  const reads = [
    ...all.flatMap(({ reads: early, laterReads }) => [...early, ...laterReads]),
    ...[...compiler.reads.values()].flat(),
  ];
  return { byId, flows, names, namesRead: new Set(reads.filter(({ provided }) => !provided).map(({ name }) => name)) };
}
