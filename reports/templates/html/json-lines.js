// JSON is laid out from its text and never parsed, so numbers keep their digits and a body that was cut still reads.

const JSON_TOKEN = /"[^"\\]*(?:\\[^]?[^"\\]*)*"?|\{\s*\}|\[\s*\]|[{}[\],:]|[^\s"{}[\],:]+/g;
const PATH_SEGMENT = /\.([^.[]+)|\[(\d+)\]|\[(['"])((?:\\.|(?!\3)[^\\])*)\3\]/g;

function unquoted(literal) {
  try {
    return JSON.parse(literal);
  } catch {
    return literal;
  }
}

function segmentsOf(path) {
  return [...path.matchAll(PATH_SEGMENT)].map(([, name, index, , quoted]) => {
    const asJson = quoted?.replace(/\\.|"/g, (part) => ({ "\\'": "'", '"': '\\"' })[part] ?? part);
    return name ?? index ?? unquoted(`"${asJson}"`);
  });
}

/**
 * Gives lines of `{ depth, tokens }`, where a token is `[text, kind]`. The line on which a value starts has `field`:
 * its `key`, its `parent` field, and `closed` once its closing bracket was seen.
 */
export function jsonLines(text) {
  const lines = [];
  const open = [];
  let line;
  const newLine = () => lines.push((line = { depth: open.length, tokens: [] }));
  for (const [token] of text.matchAll(JSON_TOKEN)) {
    const parent = open.at(-1);
    if (token === '}' || token === ']') {
      if (parent) open.pop().closed = true;
      newLine();
    } else if (!line) {
      newLine();
      line.field = { parent, key: parent?.isList ? String(parent.length++) : undefined };
      if (parent?.isList === false) {
        line.field.key = unquoted(token);
        line.tokens.push([token, 'key']);
        continue;
      }
    }
    const kind = token[0] === '"' ? 'string' : /^[{}[\],:]/.test(token) ? 'sign' : 'literal';
    line.tokens.push([token === ':' ? ': ' : kind === 'sign' ? token.replace(/\s/g, '') : token, kind]);
    const opens = token === '{' || token === '[';
    if (opens) open.push(Object.assign(line.field ?? {}, { isList: token === '[', length: 0, closed: false }));
    if (opens || token === ',') line = undefined;
  }
  return lines;
}

/**
 * Finds where each JSONPath leads. Gives a map from the index of a line to the keys that are missing under it, which are
 * none when the line is the field itself. A path that may lead beyond a cut gives nothing.
 */
export function failingLines(lines, paths) {
  const marks = new Map();
  for (const path of new Set(paths)) {
    const segments = segmentsOf(path);
    let [index, depth] = [0, 0];
    for (let next = 1; next < lines.length && depth < segments.length; next++) {
      const { field } = lines[next];
      if (field?.parent === lines[index].field && field?.key === segments[depth]) [index, depth] = [next, depth + 1];
    }
    const missing = segments.slice(depth, depth + 1);
    const field = lines[index]?.field;
    const isCut = field?.closed === false || (index === lines.length - 1 && field?.parent !== undefined);
    if (!field || (missing.length > 0 && isCut)) continue;
    marks.set(index, [...(marks.get(index) ?? []), ...missing]);
  }
  return marks;
}
