import { cut } from '../../language/preview.js';

/** What to write in place of a line that YAML cannot read, for the slips that people often make. */
export function adviceOn(line: string): string | undefined {
  if (/^ *\t/.test(line)) return 'YAML is indented with spaces; replace the tabs on this line';
  if (/^ *[\u00a0\u2000-\u200b\u3000]/.test(line)) return 'this line is indented with no-break spaces; use plain ones';
  if (line.includes('${{')) return '"${{ }}" belongs in a workflow; here write "{{ }}" in quotes, without the "$"';
  const value = /^\s*(?:- +)*(?:[^\s:'"{[]+: +)?(.*)/.exec(line)![1]!.trimEnd();
  const quoted = `'${cut(value, 100).replaceAll("'", "''")}'`;
  if (/^(!?\{\{|\{%)/.test(value)) return `a value that starts with a template needs quotes; write ${quoted}`;
  if (/^\s*(- +)?(pipeline|finally|setup|teardown):/.test(line)) return `this pipeline needs quotes; write ${quoted}`;
  const unquoted = value.replace(/"(?:[^"\\]|\\.)*"|'[^']*'/g, '');
  if (/^[[{]/.test(value) && /\{\{|[\w$]\[/.test(unquoted)) {
    return 'inside [ ] or { }, a value that has brackets or "{{ }}" of its own needs quotes';
  }
  if (/^['"]/.test(value) && / (in|==|!=) /.test(unquoted)) {
    return `an expression that starts with a quote needs quotes around all of it; write ${quoted}`;
  }
  return undefined;
}
