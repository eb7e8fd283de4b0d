import type { ImportedAction } from '../../model.js';
import { readsRequestLabels } from '../../scripts/index.js';
import type { RequestLabels } from '../../scripts/interpreter/script.js';
import type { DataNode } from '../collections/data-node.js';
import { translateEmbeddedScript } from '../collections/script.js';
import { untranslated } from '../shared/untranslated.js';

/** What a collection, its folders and at last a request add up to. */
export interface Inherited {
  auth?: DataNode;
  /** The keys of `protocolProfileBehavior`. */
  behavior: ReadonlyMap<string, DataNode>;
  scripts: readonly InheritedScript[];
}

interface InheritedScript {
  phase: 'before' | 'after';
  code: string;
  translate: (request: RequestLabels) => ImportedAction[];
}

export const NOTHING_INHERITED: Inherited = {
  behavior: new Map(),
  scripts: [],
};

/** The innermost auth and settings win. Scripts run outermost first, before and after alike. */
export function inherit(outer: Inherited, item: DataNode, auth: DataNode): Inherited {
  const behavior = new Map(outer.behavior);
  const settings = item.get('protocolProfileBehavior');
  for (const key of settings.keys()) behavior.set(key, settings.get(key));

  const scripts = [...outer.scripts];
  for (const event of item.get('event').enabledItems()) {
    const listen = event.get('listen').text();
    if (listen !== 'prerequest' && listen !== 'test') continue;
    const phase = listen === 'test' ? 'after' : 'before';
    scripts.push(readScript(event.get('script'), phase));
  }
  const hasOwnAuth = !['', 'inherit'].includes(auth.get('type').text());
  return { auth: hasOwnAuth ? auth : outer.auth, behavior, scripts };
}

function readScript(script: DataNode, phase: 'before' | 'after'): InheritedScript {
  const source = script.keys().length > 0 ? script.get('exec') : script;
  const entries = Array.isArray(source.value) ? source.items() : [source];
  const texts = entries.map((entry) => entry.text());
  const code = texts.join('\n');
  if (code.trim() === '') {
    const link = script.get('src');
    if (!link.exists) return { phase, code, translate: () => [] };
    const missing = untranslated(link.place, 'the script is in another file', link.text());
    return { phase, code, translate: () => [{ ...missing, writes: 'any' }] };
  }
  const entryByLine = entries.flatMap((entry) =>
    entry
      .text()
      .split('\n')
      .map(() => entry),
  );
  const { place } = entries[0] ?? script;
  const findLine = (index: number): number => entryByLine[index]?.place.line ?? place.line;
  const translate = (request?: RequestLabels): ImportedAction[] =>
    translateEmbeddedScript(code, { dialect: 'postman', phase, place, request }, findLine);
  if (readsRequestLabels(code)) return { phase, code, translate };
  const actions = translate();
  return { phase, code, translate: () => actions };
}
