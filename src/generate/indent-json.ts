const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|\{\s*\}|\[\s*\]|[{}[\],:]|\s+/g;
/** Without a limit, the output would grow with the square of the depth. */
const MAX_INDENT_DEPTH = 50;

/**
 * Gives minified JSON the lines that messages point at; other text is returned as it is. Only white
 * space changes: parsing and printing would round large numbers, and sort keys such as "404".
 */
export function indentMinifiedJson(text: string): string {
  const trimmed = text.trim();
  if (trimmed.includes('\n') || !isValidJson(trimmed)) return text;
  let depth = 0;
  const breakLine = (): string => `\n${'  '.repeat(Math.min(depth, MAX_INDENT_DEPTH))}`;
  const indented = trimmed.replace(TOKEN, (token) => {
    if (token.startsWith('"')) return token;
    if (token === ':') return ': ';
    if (token === ',') return token + breakLine();
    if (token === '{' || token === '[') {
      depth++;
      return token + breakLine();
    }
    if (token === '}' || token === ']') {
      depth--;
      return breakLine() + token;
    }
    return token.replace(/\s/g, '');
  });
  return `${indented}\n`;
}

function isValidJson(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
