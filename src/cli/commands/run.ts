import { runJob } from '../../job/run-job.js';
import type { Invocation } from '../command-table.js';
import { inTerminal } from '../shell.js';

export const execute = ({ options, operands }: Invocation): Promise<number> =>
  inTerminal((host) => runJob({ ...options, paths: operands }, host));
