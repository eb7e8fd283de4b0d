import { EXIT_CODES } from '../../job/exit-codes.js';
import { pluralize } from '../../language/preview.js';
import { countFilesWithTests } from '../../suite/included-files.js';
import type { Invocation } from '../command.js';
import { loadAndPrintProblems } from '../load-and-print-problems.js';
import { print } from '../output.js';

export async function execute(invocation: Invocation): Promise<number> {
  const { suite, problems } = await loadAndPrintProblems(invocation);
  if (!suite) return EXIT_CODES.invalid;
  const strictWarnings = problems.filter(({ strict }) => strict);
  if (strictWarnings.length > 0) {
    print(`FAILED ${pluralize(strictWarnings.length, 'warning')}, and strict is set\n`);
    return EXIT_CODES.failed;
  }
  const fileCount = countFilesWithTests(suite.files);
  const testCount = suite.files.reduce((sum, { tests }) => sum + tests.length, 0);
  print(`OK ${pluralize(testCount, 'test')} in ${pluralize(fileCount, 'file')}\n`);
  return EXIT_CODES.passed;
}
