// JSON is formatted from its text and never parsed, so numbers keep their digits and a truncated
// body is still readable.
import type { CodeLine, CodeToken } from './lines.js';

export interface JsonLine extends CodeLine {
  /** The value that starts on this line, if one does. */
  node?: JsonNode;
}

export interface JsonNode {
  parent?: JsonNode;
  /** Its key or index in the parent. */
  key?: string;
  /** True if the parent is an array. */
  isItem?: boolean;
  /** True for an object or array whose closing bracket is not in the text. */
  isUnclosed?: boolean;
}

interface OpenContainer {
  node: JsonNode;
  isArray: boolean;
  itemCount: number;
}

const JSON_TOKEN = /"[^"\\]*(?:\\[^]?[^"\\]*)*"?|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;

export function formatJson(json: string): JsonLine[] {
  const lines: JsonLine[] = [];
  const containers: OpenContainer[] = [];
  let line: JsonLine | undefined;

  function startLine(node?: JsonNode): JsonLine {
    const newLine = { depth: containers.length, tokens: [], node };
    lines.push(newLine);
    return newLine;
  }

  for (const [text] of json.matchAll(JSON_TOKEN)) {
    const container = containers.at(-1);
    let token = toToken(text);
    if (text === '}' || text === ']') {
      if (container) container.node.isUnclosed = false;
      containers.pop();
      line = startLine();
    } else if (!line && container?.isArray) {
      line = startLine({ parent: container.node, key: String(container.itemCount), isItem: true });
      container.itemCount++;
    } else if (!line && container) {
      line = startLine({ parent: container.node, key: parseKey(text) });
      token = { text, kind: 'key' };
    }
    line ??= startLine({});
    line.tokens.push(token);
    if (token.kind === 'key') continue;

    if (text === '{' || text === '[') {
      const node = line.node ?? {};
      node.isUnclosed = true;
      containers.push({ node, isArray: text === '[', itemCount: 0 });
      line = undefined;
    } else if (text === ',') {
      line = undefined;
    }
  }
  return lines;
}

/** The text of a quoted key. One that is not valid JSON is returned as it is. */
export function parseKey(literal: string): string | undefined {
  try {
    const value: unknown = JSON.parse(literal);
    return typeof value === 'string' ? value : undefined;
  } catch {
    return literal;
  }
}

function toToken(text: string): CodeToken {
  if (text.startsWith('"')) return { text, kind: 'string' };
  if (text === ':') return { text: ': ', kind: 'sign' };
  if (/^[{}[\],]/.test(text)) return { text: text.replace(/\s/g, ''), kind: 'sign' };
  return { text, kind: 'literal' };
}
