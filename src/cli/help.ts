import { COMMANDS, type Command } from './command-table.js';

function table(rows: readonly (readonly [string, string])[]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}\n`).join('');
}

const EXIT_CODES =
  'Exit codes: 0 passed, 1 a test or a gate failed, 2 invalid input or no test ran, 130 or 143 interrupted.\n';

export function generalHelp(): string {
  const commands = table([...COMMANDS].map(([name, { operands, summary }]) => [`${name} ${operands}`, summary]));
  const hint = '"pipeproof COMMAND --help" lists the flags of a command, and "pipeproof --version" gives the version.';
  return `Pipeproof gates merges on API checks.\n\nUsage: pipeproof COMMAND\n\n${commands}\n${hint}\n${EXIT_CODES}`;
}

export function commandHelp(name: string, { operands, summary, flags, examples }: Command): string {
  const rows = table(flags.map(({ flag, value = '', description }) => [`--${flag} ${value}`, description]));
  const lines = examples.map((example) => `  pipeproof ${example}\n`).join('');
  return `Usage: pipeproof ${[name, operands].filter(Boolean).join(' ')} [flags]\n\n${summary}.\n\nFlags:\n${rows}\nExamples:\n${lines}\n${EXIT_CODES}`;
}
