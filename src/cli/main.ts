import { runCli } from './cli.js';

// A reader such as `head` may close the pipe, which must not cost the reports or the exit code.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
// Should the process end any other way than below, it has not passed.
process.exitCode = 2;
const exitCode = await runCli(process.argv.slice(2));
// A plugin's timer or an idle connection must not hold up the exit.
process.stdout.write('', () => process.exit(exitCode));
