/** A name after a dot: that of RFC 9535, and `-` too. */
export const NAME = String.raw`[A-Za-z_\x80-\uffff][\w\x80-\uffff-]*`;

const QUOTED = /'[^'\\]*(?:\\[^][^'\\]*)*'|"[^"\\]*(?:\\[^][^"\\]*)*"/g;

/** The path with spaces in place of what stands in quotes, so that a pattern sees only its syntax. */
export const syntaxOf = (path: string): string =>
  path.replace(QUOTED, (quoted) => `'${' '.repeat(quoted.length - 2)}'`);

/** Replaces the matches of a global pattern that are outside quotes. */
export function replaceInSyntax(path: string, pattern: RegExp, replacement: string): string {
  let result = '';
  let end = 0;
  for (const { 0: match, index } of syntaxOf(path).matchAll(pattern)) {
    result += path.slice(end, index) + replacement;
    end = index + match.length;
  }
  return result + path.slice(end);
}

const WITHOUT_ROOT = new RegExp(String.raw`^(?:\*|${NAME})`);

export function withoutShorthands(text: string): string {
  // A YAML block scalar ends in a line break.
  let path = text.replace(/\n$/, '');
  if (/^[.[]/.test(path)) path = `$${path}`;
  else if (WITHOUT_ROOT.test(path)) path = `$.${path}`;
  return path.includes('.[') ? replaceInSyntax(path, /(?<!\.)\.(?=\[)/g, '') : path;
}
