import type { ImportedAction } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import { translateEmbeddedScript } from '../collections/script.js';
import { untranslated } from '../shared/untranslated.js';

/** What a collection, its folders and at last a request add up to. */
export interface Inherited {
  auth?: DataNode;
  /** The keys of `protocolProfileBehavior`. */
  behavior: ReadonlyMap<string, DataNode>;
  before: readonly ImportedAction[];
  after: readonly ImportedAction[];
  /** The source of the scripts. */
  scripts: readonly string[];
}

export const NOTHING_INHERITED: Inherited = {
  behavior: new Map(),
  before: [],
  after: [],
  scripts: [],
};

/** The innermost auth and settings win. Scripts run outermost first, before and after alike. */
export function inherit(outer: Inherited, item: DataNode, auth: DataNode): Inherited {
  const behavior = new Map(outer.behavior);
  const settings = item.get('protocolProfileBehavior');
  for (const key of settings.keys()) behavior.set(key, settings.get(key));

  const actions = { before: [...outer.before], after: [...outer.after] };
  const scripts = [...outer.scripts];
  for (const event of item.get('event').enabledItems()) {
    const listen = event.get('listen').text();
    if (listen !== 'prerequest' && listen !== 'test') continue;
    const phase = listen === 'test' ? 'after' : 'before';
    const script = readScript(event.get('script'), phase);
    actions[phase] = actions[phase].concat(script.actions);
    scripts.push(script.code);
  }
  const hasOwnAuth = !['', 'inherit'].includes(auth.get('type').text());
  return { auth: hasOwnAuth ? auth : outer.auth, behavior, ...actions, scripts };
}

function readScript(
  script: DataNode,
  phase: 'before' | 'after',
): { code: string; actions: ImportedAction[] } {
  const source = script.keys().length > 0 ? script.get('exec') : script;
  const entries = Array.isArray(source.value) ? source.items() : [source];
  const texts = entries.map((entry) => entry.text());
  const code = texts.join('\n');
  if (code.trim() === '') {
    const link = script.get('src');
    if (!link.exists) return { code, actions: [] };
    const missing = untranslated(link.place, 'the script is in another file', link.text());
    return { code, actions: [{ ...missing, writes: 'any' }] };
  }
  const entryByLine = entries.flatMap((entry) =>
    entry
      .text()
      .split('\n')
      .map(() => entry),
  );
  const { place } = entries[0] ?? script;
  const findLine = (index: number): number => entryByLine[index]?.place.line ?? place.line;
  return {
    code,
    actions: translateEmbeddedScript(code, { dialect: 'postman', phase, place }, findLine),
  };
}
