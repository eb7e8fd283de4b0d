import { stringifyJson } from '../../language/json.js';
import { getOwn, isMap, type Value, type ValueMap } from '../../language/value.js';

const TOKEN = /\s*(?:"[^"\\]*(?:\\.[^"\\]*)*"|[^\s,:[\]{}"]+|\S)/y;

/**
 * The text of `changed`, with the spacing and escapes of `text` wherever it equals `original`.
 * Otherwise a check of `text` would fail at every change, and seem to catch them all.
 */
export function rewriteText(text: string, original: Value, changed: Value): string {
  let offset = 0;

  /** With the white space before it. */
  function readToken(): string {
    TOKEN.lastIndex = offset;
    const token = TOKEN.exec(text)?.[0] ?? '';
    offset += token.length;
    return token;
  }

  function readValue(): string {
    const start = offset;
    let depth = 0;
    do {
      const last = readToken().at(-1);
      if (last === undefined) break;
      if (last === '{' || last === '[') depth++;
      else if (last === '}' || last === ']') depth--;
    } while (depth > 0);
    return text.slice(start, offset);
  }

  function rewriteValue(before: Value | undefined, after: Value): string {
    if (before === after) return readValue();
    if (Array.isArray(before) && Array.isArray(after) && before.length === after.length) {
      if (before.length === 0) return readValue();
      let result = readToken();
      after.forEach((item, index) => (result += rewriteValue(before[index], item) + readToken()));
      return result;
    }
    if (isMap(before) && isMap(after) && Object.keys(before).length > 0) {
      return rewriteMap(before, after);
    }
    const old = readValue();
    return old.slice(0, old.length - old.trimStart().length) + stringifyJson(after);
  }

  function rewriteMap(before: ValueMap, after: ValueMap): string {
    const opening = readToken();
    const members: string[] = [];
    let separator: string;
    do {
      const keyToken = readToken();
      const head = keyToken + readToken();
      const key = JSON.parse(keyToken) as string;
      const value = getOwn(after, key);
      if (value === undefined) readValue();
      else members.push(head + rewriteValue(getOwn(before, key), value));
      separator = readToken();
    } while (separator.endsWith(','));
    for (const [key, value] of Object.entries(after)) {
      if (!Object.hasOwn(before, key)) members.push(stringifyJson({ [key]: value }).slice(1, -1));
    }
    return opening + members.join(',') + separator;
  }

  try {
    return rewriteValue(original, changed) + text.slice(offset);
  } catch {
    // With a key that is there twice, the text has parts that the value lacks.
    return stringifyJson(changed);
  }
}
