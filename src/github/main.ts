import { runAction } from './action.js';

const exitCode = await runAction();
// A plugin's timer or an idle connection must not hold up the job.
process.stdout.write('', () => process.exit(exitCode));
