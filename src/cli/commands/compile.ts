import { EXIT_CODES } from '../../job/exit-codes.js';
import { escapeLogLines } from '../../reporters/plain-text.js';
import { maskText } from '../../results/masking/mask.js';
import type { EntryPoint, SuiteFile } from '../../suite/model.js';
import type { Invocation } from '../command.js';
import { loadAndPrintProblems } from '../load-and-print-problems.js';
import { print } from '../output.js';

export async function execute(invocation: Invocation): Promise<number> {
  const { suite, secrets } = await loadAndPrintProblems(invocation);
  if (!suite) return EXIT_CODES.invalid;
  for (const file of suite.files) {
    if (file.tests.length === 0) continue;
    const lines = escapeLogLines(maskText(formatFile(file), secrets, true));
    print(`${lines.join('\n')}\n`);
  }
  return EXIT_CODES.passed;
}

/** One YAML document for the file and each that it includes, then the order of execution as comments. */
function formatFile(file: SuiteFile): string {
  const documents = [file, ...file.included].flatMap(({ source, rendered }) => [
    `--- # ${source.name}`,
    rendered.replace(/^---\n/, '').trimEnd(),
    '',
  ]);
  const comments = formatOrder(file).map((line) => `# ${line.replaceAll('\n', ' ')}`);
  return [...documents, ...comments].join('\n');
}

function formatOrder({ setup, teardown, tests, parallel, included }: SuiteFile): string[] {
  const lines = [`Order of execution${parallel ? ', with independent tests at once' : ''}:`];
  if (setup) lines.push(formatEntry('setup', setup));
  for (const [index, test] of tests.entries()) {
    const idInFile = test.id.slice(test.id.indexOf('::') + '::'.length);
    const id = included.length > 0 ? test.id : idInFile;
    lines.push(formatEntry(`${index + 1}. ${id}`, test));
  }
  if (teardown) lines.push(formatEntry('teardown', teardown));
  return lines;
}

function formatEntry(label: string, { waitsFor, mayFail, fixtures }: EntryPoint): string {
  const notes: string[] = [];
  const earlier = [...waitsFor].map((task) =>
    mayFail.has(task) ? `${task.id} even if it fails` : task.id,
  );
  if (earlier.length > 0) notes.push(`after ${earlier.join(', ')}`);
  if (fixtures.size > 0) notes.push(`with the fixture ${[...fixtures].join(', ')}`);
  return notes.length > 0 ? `  ${label} (${notes.join('; ')})` : `  ${label}`;
}
