import { boolean } from '../../job/option-parsers.js';
import { watchSignals } from '../../job/signals.js';
import { messageOf, UserError } from '../../language/errors.js';
import type { RunEvent } from '../../results/model.js';
import type { Invocation } from '../command.js';
import { learn } from '../learn/learn.js';
import { createTerminalReporter, noteInterruption } from '../terminal-job.js';

export async function execute(invocation: Invocation): Promise<number> {
  const dryRun = readSwitch(invocation, 'dry-run');
  const isLenient = readSwitch(invocation, 'lenient');
  // The standard output of a dry run is the diff alone, so that it can be piped.
  const stream = dryRun ? process.stderr : process.stdout;
  const terminal = createTerminalReporter(stream);
  const onEvent = (event: RunEvent): void => terminal.handleEvent(event);
  const { signal, forceAbort, exitCodeFor } = watchSignals();
  noteInterruption(signal, onEvent);

  const { conclusion, summary, diff } = await learn(
    { ...invocation.options, paths: invocation.operands, dryRun, isLenient },
    { cwd: process.cwd(), env: process.env, signal, forceAbort, onEvent },
    (results) => terminal.finish(results),
  );
  if (diff) process.stdout.write(diff);
  stream.write(`\n${summary.join('\n')}\n`);
  return exitCodeFor(conclusion);
}

function readSwitch({ rawFlags }: Invocation, flag: string): boolean {
  const values = rawFlags.get(flag);
  try {
    return values !== undefined && boolean(values);
  } catch (error) {
    throw new UserError('invalid-option', `--${flag}: ${messageOf(error)}`);
  }
}
