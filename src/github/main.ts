import { runAction } from './action.js';

// Should the process end any other way than below, it has not passed.
process.exitCode = 2;
const exitCode = await runAction();
// A plugin's timer or an idle connection must not hold up the job.
process.stdout.write('', () => process.exit(exitCode));
