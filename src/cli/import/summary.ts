import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { ImportedProject } from '../../generate/import/project/build-project.js';
import { pluralize, truncate } from '../../language/preview.js';
import { displayPath } from '../../suite/files/paths.js';
import { formatCommand } from '../format-command.js';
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
  const { secrets, undefinedVars, undefinedSecrets, notes, environment } = project;
  const secretNames = secrets.map(({ name }) => name);
  const where = folder === cwd ? '' : `in ${displayPath(folder, cwd)}, `;
  const flag = environment === undefined ? '' : ` --env ${quoteArgument(environment)}`;
  const paragraphs = [
    changes.map(describeChange),
    [
      ...listNames(
        'No source defines these vars. Set them in pipeproof.yaml, or with --var',
        undefinedVars,
      ),
      ...listNames('No source defines these secrets. Set them in .env', undefinedSecrets),
      ...listNames("Add these to the repository's secrets, as they are in .env", secretNames),
    ],
    listCautions(project, folder, cwd),
    listLines('Left out:', notes),
    listLines('To do, and failing until then:', listTodos(project, changes, folder)),
    [
      `Next: ${where}run "${formatCommand(`run${flag}`, folder)}".`,
      `${project.wholeCount} of ${project.requestCount} requests carried over whole`,
    ],
  ];
  const texts = paragraphs
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.map(toOneLine).join('\n'));
  return `${texts.join('\n\n')}\n`;
}

/** What could make a run pass that says nothing about the service that was meant. */
function listCautions(project: ImportedProject, folder: string, cwd: string): string[] {
  const { processNames, otherUrlStarts, uncheckedCount } = project;
  const cautions = [
    ...listNames('These are read from the environment, and are empty if not set', processNames),
    ...listNames('--base-url does not change the URLs that start with', otherUrlStarts),
  ];
  if (uncheckedCount > 0) {
    cautions.push(
      `${pluralize(uncheckedCount, 'test')} would pass on any response, even a 500, as in the source. Replace "status: any" there.`,
    );
  }
  const root = findRepository(folder);
  if (root !== undefined && root !== folder) {
    cautions.push(
      `GitHub runs only the workflows at the top of a repository. Move this one to ${displayPath(join(root, '.github/workflows'), cwd)}, with "working-directory: ${displayPath(folder, root)}".`,
    );
  }
  return cautions;
}

function findRepository(folder: string): string | undefined {
  if (existsSync(join(folder, '.git'))) return folder;
  return dirname(folder) === folder ? undefined : findRepository(dirname(folder));
}

function describeChange({ action, name }: FileChange): string {
  if (action === 'kept') return `kept    ${name} (it exists already)`;
  return action === 'created' ? `created ${name}` : `added   lines to the end of ${name}`;
}

function listNames(title: string, names: readonly string[]): string[] {
  return names.length > 0 ? [`${title}: ${truncate(names.join(', '), MAX_LIST_LENGTH)}`] : [];
}

function listLines(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...lines.map((line) => `  ${line}`)] : [];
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
    return numbers.map((number, index) => `${change.name}:${number}: ${descriptions[index] ?? ''}`);
  });
}

const quoteArgument = (text: string): string =>
  /^[\w.-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;

/** A source's text must not move the terminal's cursor, or pass for a line of ours. */
const toOneLine = (text: string): string => text.replace(/[\0-\x1f\x7f-\x9f\u2028\u2029]/g, ' ');
