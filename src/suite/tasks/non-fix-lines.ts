import type { MapNode } from '../../fields/node.js';
import { FIX_PASSWORD_TAGS } from '../../language/fix.js';

/** A pipeline may pass fields on to a FIX task, and a plugin may speak FIX itself. */
const NON_FIX_TYPES = ['http', 'websocket', 'sse', 'grpc'];
const PASSWORD_KEY = new RegExp(`\\b(?:${FIX_PASSWORD_TAGS.join('|')}|RawData)["']?: `, 'g');
const ANCHOR = /[\s[{,]&\S/;

/** The lines of a task, as `file:line`, in which a key such as `554` is surely no FIX password. */
export function listNonFixLines(task: MapNode, type: string, knownKeys: string[]): string[] {
  const { source, start, end } = task.span;
  const text = source.text.slice(start, end);
  if (!NON_FIX_TYPES.includes(type) || text.search(PASSWORD_KEY) === -1) return [];
  // It may lack its "type: fix", or share a value with a task that has it.
  const hasUnknownKey = [...task.entries.keys()].some((key) => !knownKeys.includes(key));
  if (hasUnknownKey || ANCHOR.test(text)) return [];
  return [...text.matchAll(PASSWORD_KEY)].flatMap(({ index }) => {
    const line = source.lineAt(start + index);
    const outside = source.text.slice(line.start, start) + source.text.slice(end, line.end);
    return outside.search(PASSWORD_KEY) === -1 ? [`${source.name}:${line.line}`] : [];
  });
}
