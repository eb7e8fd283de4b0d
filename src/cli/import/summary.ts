import { join } from 'node:path';
import type { ImportedProject } from '../../generate/import/project/build-project.js';
import { truncate } from '../../language/preview.js';
import { displayPath } from '../../suite/files/paths.js';
import type { FileChange } from './write-files.js';

const MAX_LIST_LENGTH = 400;
/** Text in a block is indented further, so it cannot pass for this. */
const TODO_KEY = '    todo: ';

export function formatSummary(
  project: ImportedProject,
  changes: readonly FileChange[],
  folder: string,
  cwd: string,
): string {
  const { secrets, undefinedVars, notes, wholeCount, requestCount, environment } = project;
  const list = (names: readonly string[]): string => truncate(names.join(', '), MAX_LIST_LENGTH);
  const todos = listTodos(project, changes, folder);
  const where = folder === cwd ? '' : `in ${displayPath(folder, cwd)}, `;
  const flag = environment === undefined ? '' : ` --env ${quoteArgument(environment)}`;
  const sections = [
    changes.map(
      ({ action, name }) =>
        `${action.padEnd(7)} ${name}${action === 'kept' ? ' (it exists already)' : ''}`,
    ),
    secrets.length > 0
      ? [
          `The credentials are in .env. Add them to the repository's secrets for the workflow: ${list(secrets.map(({ name }) => name))}`,
        ]
      : [],
    undefinedVars.length > 0
      ? [
          `No source defines these vars. Set them in pipeproof.yaml, or with --var: ${list(undefinedVars)}`,
        ]
      : [],
    notes.length > 0 ? ['Left out:', ...notes.map((note) => `  ${note}`)] : [],
    todos.length > 0 ? ['To do, and failing until then:', ...todos] : [],
    [
      `Next: ${where}run "pipeproof run${flag}".`,
      `${wholeCount} of ${requestCount} requests carried over whole`,
    ],
  ];
  const paragraphs = sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(toOneLine).join('\n'));
  return `${paragraphs.join('\n\n')}\n`;
}

function listTodos(
  { todos }: ImportedProject,
  changes: readonly FileChange[],
  folder: string,
): string[] {
  const changesByPath = new Map(changes.map((change) => [change.path, change]));
  return [...todos].flatMap(([path, descriptions]) => {
    const change = changesByPath.get(join(folder, path));
    if (!change || descriptions.length === 0) return [];
    const lines = String(change.content).split('\n');
    const numbers = lines.flatMap((line, index) => (line.startsWith(TODO_KEY) ? [index + 1] : []));
    return numbers.map(
      (number, index) => `  ${change.name}:${number}: ${descriptions[index] ?? ''}`,
    );
  });
}

const quoteArgument = (text: string): string =>
  /^[\w.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A source's text must not move the terminal's cursor, or pass for a line of ours. */
const toOneLine = (text: string): string => text.replace(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, ' ');
