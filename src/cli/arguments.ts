import { parseArgs } from 'node:util';
import { parseOptions } from '../job/options.js';
import { UserError } from '../language/errors.js';
import { didYouMean } from '../language/suggest.js';
import type { Command, Invocation } from './command-table.js';

export function readArguments(name: string, command: Command, args: string[]): Invocation {
  const known = new Map(command.flags.map((flag) => [flag.flag, flag]));
  const types = command.flags.map(({ flag, value }) => [flag, { type: value ? 'string' : 'boolean' }] as const);
  // Not strict, so that the errors can be ours.
  const { tokens, positionals: operands } = parseArgs({
    args,
    options: Object.fromEntries(types),
    strict: false,
    tokens: true,
  });
  const flags = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const flag = known.get(token.name);
    if (!flag) {
      const advice =
        didYouMean(
          token.rawName,
          [...known.keys()].map((key) => `--${key}`),
        ) || `; see "pipeproof ${name} --help"`;
      throw new UserError('invalid-option', `${name} has no flag ${token.rawName}${advice}`);
    }
    if (flag.value && (token.value === undefined || (!token.inlineValue && token.value.startsWith('--')))) {
      throw new UserError('invalid-option', `${token.rawName} needs a value: ${token.rawName} ${flag.value}`);
    }
    flags.set(token.name, [...(flags.get(token.name) ?? []), token.value ?? 'true']);
  }
  const most = command.operands.includes('…') ? Infinity : Number(command.operands !== '');
  if (operands.length > most)
    throw new UserError('invalid-option', `${name} did not expect "${operands[most]}"; see "pipeproof ${name} --help"`);
  return { options: parseOptions(({ flag }) => flags.get(flag)), operands, flags };
}
