import { isMap, isSeq, parseDocument, type YAMLMap } from 'yaml';
import { childOf, createScalarNode, type MapNode, type Node } from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import type { Scalar } from '../../language/syntax/tree.js';
import { snippetOf, Source } from '../../language/source.js';
import { parseStrictYaml } from '../../suite/yaml/parse.js';
import { keepValid } from './keep-valid.js';
import { applyInsertions, type Insertion } from './model.js';
import { appendEntries, findPair, isAliased, wrapValue } from './yaml-insertions.js';

export interface SchemaKey {
  taskId: string;
  /** Relative to the pipeline file. It needs no quotes. */
  path: string;
  /** For a task with no `expect`: whether the new one must keep the default checks. */
  inherits: boolean;
}

/** Adds `schema` to the `expect` of tasks in one pipeline file. */
export class PipelineEditor {
  /** As they are loaded, with aliases and merges resolved. */
  private readonly tasks = new Map<string, { node: MapNode; written?: YAMLMap.Parsed }>();

  private constructor(
    private readonly text: string,
    private readonly root: Node,
  ) {
    const { contents } = parseDocument(text, { merge: false, uniqueKeys: false });
    const list = isMap(contents) ? findPair(contents, 'tasks')?.value : undefined;
    for (const [index, node] of listTasks(root).entries()) {
      const written = isSeq(list) ? list.items[index] : undefined;
      if (node.kind !== 'map') continue;
      this.tasks.set(getId(node), { node, written: isMap(written) ? written : undefined });
    }
  }

  static async parse(text: string): Promise<PipelineEditor> {
    return new PipelineEditor(text, await parseText(text));
  }

  /** `expect: {}` asks for no checks. */
  hasEmptyExpect(taskId: string): boolean {
    const expect = this.getExpect(taskId);
    return expect?.kind === 'map' && expect.entries.size === 0;
  }

  private getExpect(taskId: string): Node | undefined {
    const task = this.tasks.get(taskId);
    return task && childOf(task.node, 'expect');
  }

  /** The keys that can be added so that nothing else in the document changes. */
  keepSafe<Key extends SchemaKey>(keys: readonly Key[]): Promise<Key[]> {
    const order = new Map(Array.from(this.tasks.keys(), (id, index) => [id, index]));
    const known = keys.filter(({ taskId }) => order.has(taskId));
    const sorted = known.toSorted(
      (a, b) => (order.get(a.taskId) ?? 0) - (order.get(b.taskId) ?? 0),
    );
    return keepValid(sorted, (some) => this.isSafe(some));
  }

  async isSafe(keys: readonly SchemaKey[]): Promise<boolean> {
    try {
      const edited = await parseText(applyInsertions(this.text, this.listInsertions(keys)));
      return toFlowText(edited, true) === toFlowText(this.addKeys(keys), true);
    } catch (error) {
      if (error instanceof UserError) return false;
      throw error;
    }
  }

  listInsertions(keys: readonly SchemaKey[]): Insertion[] {
    return keys.flatMap((key) => this.insertKey(key)).sort((a, b) => a.offset - b.offset);
  }

  private insertKey({ taskId, path, inherits }: SchemaKey): Insertion[] {
    const { text } = this;
    const task = this.tasks.get(taskId)?.written;
    if (!task) return [];
    const entry = `schema: ${path}`;
    const expect = this.getExpect(taskId);
    const pair = findPair(task, 'expect');
    if (pair && isMap(pair.value) && !isAliased(text, pair.value)) {
      return appendEntries(text, pair.value, [entry], entry);
    }
    if (pair) return wrapValue(text, task, pair, expect?.kind === 'map' ? '<<' : 'status', entry);

    // An `expect` that `<<` brings in would be replaced as a whole, so its checks are repeated.
    const kept = expect ? listFlowEntries(toChecks(expect)) : inherits ? ['inherit: true'] : [];
    const entries = [...kept, entry];
    const lines = ['expect:', ...entries.map((line) => `  ${line}`)];
    return appendEntries(text, task, lines, `expect: { ${entries.join(', ')} }`);
  }

  /** The document that the edit must give. */
  private addKeys(keys: readonly SchemaKey[]): Node {
    const { root } = this;
    if (root.kind !== 'map') return root;
    const byTask = new Map(keys.map((key) => [key.taskId, key]));
    const items = listTasks(root).map((task) => {
      const key = task.kind === 'map' && byTask.get(getId(task));
      if (!key) return task;
      const expect = childOf(task, 'expect');
      let checks: MapNode = expect ? toChecks(expect) : { ...task, entries: new Map() };
      if (!expect && key.inherits) checks = withEntry(checks, 'inherit', true);
      return withEntry(task, 'expect', withEntry(checks, 'schema', key.path));
    });
    return withEntry(root, 'tasks', { kind: 'list', items, span: root.span });
  }
}

const parseText = (text: string): Promise<Node> => parseStrictYaml(snippetOf(new Source('', text)));

function listTasks(root: Node): Node[] {
  const tasks = root.kind === 'map' ? childOf(root, 'tasks') : undefined;
  return tasks?.kind === 'list' ? tasks.items : [];
}

function getId(task: MapNode): string {
  const id = childOf(task, 'id');
  return id?.kind === 'scalar' ? id.snippet.text : '';
}

function toChecks(expect: Node): MapNode {
  if (expect.kind === 'map') return expect;
  return withEntry({ kind: 'map', entries: new Map(), span: expect.span }, 'status', expect);
}

function withEntry(
  map: MapNode,
  name: string,
  child: Node | Extract<Scalar, string | boolean>,
): MapNode {
  const value = typeof child === 'object' ? child : createScalarNode(child, map.span);
  const key = createScalarNode(name, map.span);
  return { ...map, entries: new Map(map.entries).set(name, { key, value }) };
}

function listFlowEntries({ entries }: MapNode, isSorted = false): string[] {
  const lines = Array.from(
    entries,
    ([name, { value }]) => `${quote(name)}: ${toFlowText(value, isSorted)}`,
  );
  return isSorted ? lines.sort() : lines;
}

/** A number keeps its spelling. With sorted keys, equal documents give equal text. */
function toFlowText(node: Node, isSorted: boolean): string {
  if (node.kind === 'map') return `{ ${listFlowEntries(node, isSorted).join(', ')} }`;
  if (node.kind === 'list')
    return `[${node.items.map((item) => toFlowText(item, isSorted)).join(', ')}]`;
  if (node.kind === 'computed' || node.value === null) return 'null';
  return typeof node.value === 'string' ? quote(node.value) : node.snippet.text;
}

function quote(text: string): string {
  const isPlain = /^[a-z_][\w./-]*$/i.test(text) && !/^(?:true|false|null)$/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}
