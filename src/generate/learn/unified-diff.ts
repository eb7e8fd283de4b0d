import { displayPath } from '../../suite/files/paths.js';
import { applyInsertions, type FileEdit, type Insertion } from './model.js';

const CONTEXT_LINES = 3;

interface DiffLine {
  sign: ' ' | '-' | '+';
  text: string;
}

/**
 * Bytes, because a file need not be UTF-8. It has no `diff --git` lines: with those, git would look
 * for the files from the root of the repository, and not from `cwd`.
 */
export function formatDiff(edits: readonly FileEdit[], cwd: string): Buffer {
  const parts = edits.map((edit) => {
    const name = Buffer.from(displayPath(edit.path, cwd)).toString('latin1');
    const before = edit.original ? formatName(`a/${name}`) : '/dev/null';
    return `--- ${before}\n+++ ${formatName(`b/${name}`)}\n${formatHunks(listLines(edit))}`;
  });
  return Buffer.from(parts.join(''), 'latin1');
}

function formatName(name: string): string {
  if (/["\\\t\n]/.test(name)) return JSON.stringify(name);
  return name.includes(' ') ? `${name}\t` : name;
}

const splitLines = (text: string): string[] => text.match(/[^\n]*\n|[^\n]+/g) ?? [];

function listLines({ original, insertions }: FileEdit): DiffLine[] {
  const toAdded = (text: string): DiffLine => ({ sign: '+', text });
  if (!original) return splitLines(applyInsertions('', insertions)).map(toAdded);
  const pending = insertions.toReversed();
  let start = 0;
  return splitLines(original.toString('latin1')).flatMap((line): DiffLine[] => {
    const end = start + line.length;
    const inLine: Insertion[] = [];
    for (let next = pending.at(-1); next; next = pending.at(-1)) {
      if (next.offset >= end && end < original.length) break;
      inLine.push({ offset: next.offset - start, text: next.text });
      pending.pop();
    }
    start = end;
    const edited = splitLines(applyInsertions(line, inLine));
    if (edited[0] === line) return [{ sign: ' ', text: line }, ...edited.slice(1).map(toAdded)];
    return [{ sign: '-', text: line }, ...edited.map(toAdded)];
  });
}

function formatHunks(lines: readonly DiffLine[]): string {
  const ranges: { start: number; end: number }[] = [];
  for (const [index, { sign }] of lines.entries()) {
    if (sign === ' ') continue;
    const start = Math.max(0, index - CONTEXT_LINES);
    const end = index + 1 + CONTEXT_LINES;
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = end;
    else ranges.push({ start, end });
  }
  let addedSoFar = 0;
  let growth = 0;
  const hunks = ranges.map(({ start, end }) => {
    const hunk = lines.slice(start, end);
    const oldCount = hunk.filter(({ sign }) => sign !== '+').length;
    const newCount = hunk.filter(({ sign }) => sign !== '-').length;
    const oldStart = start - addedSoFar + 1;
    const header = `@@ -${oldCount === 0 ? 0 : oldStart},${oldCount} +${oldStart + growth},${newCount} @@\n`;
    addedSoFar += hunk.length - oldCount;
    growth += newCount - oldCount;
    return header + hunk.map(formatLine).join('');
  });
  return hunks.join('');
}

function formatLine({ sign, text }: DiffLine): string {
  return sign + (text.endsWith('\n') ? text : `${text}\n\\ No newline at end of file\n`);
}
