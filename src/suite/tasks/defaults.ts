import { isUsersOwn, reporting, type Fields } from '../../language/fields/field.js';
import type { MapNode, Node } from '../../language/fields/node.js';
import { dataOf } from '../../language/fields/templated.js';
import { didYouMean } from '../../language/suggest.js';
import { Context } from '../loading.js';
import { entriesOf, type Layer } from '../settings/layers.js';

type Entries = MapNode['entries'];

/** The `defaults` that apply to one file's tasks. */
export class Defaults {
  private constructor(
    private readonly layers: readonly Entries[],
    /** The names that each default, and each default header, reads. */
    private readonly reads: ReadonlyMap<Node, ReadonlySet<string>>,
  ) {}

  /** `layers` come weakest first, and `known` has the keys of every protocol. */
  static async read(layers: readonly Layer[], known: ReadonlySet<string>, context: Context): Promise<Defaults> {
    const all: Entries[] = [];
    const reads = new Map<Node, Set<string>>();
    for (const { defaults } of layers) {
      const entries = defaults && (await reporting(context, defaults, () => entriesOf(defaults)));
      for (const [name, { key, value }] of entries ?? []) {
        if (!known.has(name) && !isUsersOwn(name))
          context.report('unknown-key', `unknown key "${name}"${didYouMean(name, known)}`, key.span);
        for (const part of name === 'headers' ? headerValues(value) : [value]) {
          // Faults are reported when a task reads the key.
          const silent = new Context(context.loading);
          await reporting(silent, part, () => dataOf(part, silent));
          reads.set(part, new Set(silent.reads.map((read) => read.name)));
        }
      }
      if (entries) all.push(entries);
    }
    return new Defaults(all, reads);
  }

  /** A task's keys with the defaults filled in. One that reads the task's own result is left out, as a login needs. */
  apply(task: MapNode, id: string, keys: Fields): MapNode {
    const entries: Entries = new Map();
    const isUsable = (node: Node): boolean => !this.reads.get(node)?.has(id);
    for (const layer of [...this.layers, task.entries]) {
      const isDefault = layer !== task.entries;
      for (const [name, entry] of layer) {
        const field = Object.hasOwn(keys, name) ? keys[name] : undefined;
        if (isDefault && (!field || !isUsable(entry.value))) continue;
        let { value } = entry;
        if (isDefault && name === 'headers' && value.kind === 'map') {
          value = { ...value, entries: new Map([...value.entries].filter(([, header]) => isUsable(header.value))) };
        }
        const weaker = entries.get(name)?.value;
        entries.set(name, { key: entry.key, value: weaker && field?.merge ? field.merge(weaker, value) : value });
      }
    }
    return { ...task, entries };
  }
}

const headerValues = (node: Node): Node[] =>
  node.kind === 'map' ? [...node.entries.values()].map(({ value }) => value) : [];
