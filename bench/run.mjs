// npm run bench -- [--peers] [--growth] [--rounds N]
// Measures the committed bundle on the Node that runs this, and exits with 1 if a target is missed.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { compare } from './compare.mjs';
import { growth } from './growth.mjs';
import { startServer } from './harness.mjs';

const options = { peers: { type: 'boolean' }, growth: { type: 'boolean' }, rounds: { type: 'string', default: '7' } };
const { values } = parseArgs({ options });
const rounds = Number(values.rounds);
if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds takes a whole number of at least 1');

console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model}, medians of ${rounds} runs`);
const server = await startServer();
try {
  const verdicts = values.growth ? await growth(server, rounds) : await compare(server, rounds, values.peers);
  process.exitCode = verdicts.every(Boolean) ? 0 : 1;
} finally {
  server.stop();
}
