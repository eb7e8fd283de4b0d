import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { EXIT_CODES } from '../../job/exit-codes.js';
import { UserError } from '../../language/errors.js';
import type { Invocation } from '../command.js';
import { importSources } from '../import/import-sources.js';
import { print } from '../output.js';

export async function execute({ operands, rawFlags }: Invocation): Promise<number> {
  if (operands.length === 0) {
    const message =
      'import needs a file, a folder or "-" for standard input; see "pipeproof import --help"';
    throw new UserError('invalid-option', message);
  }
  const cwd = process.cwd();
  const folder = resolve(cwd, rawFlags.get('out')?.at(-1) ?? '.');
  const readStandardInput = (): Promise<Buffer> => buffer(process.stdin);
  print(await importSources({ operands, cwd, folder, readStandardInput }));
  return EXIT_CODES.passed;
}
