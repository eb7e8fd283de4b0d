// Runs the properties of the parser, the templates, the loader and the FIX codec with fresh seeds.
// Usage: npm run fuzz -- [MINUTES] [--seed N]     With a seed, it runs the one round that has it.
import { randomInt } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { register } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import fc from 'fast-check';

const CASES_A_ROUND = 500;

const { values, positionals } = parseArgs({
  options: { seed: { type: 'string' } },
  allowPositionals: true,
});
const minutes = Number(positionals[0] ?? 10);
if (!(minutes > 0) || !/^\d+$/.test(values.seed ?? '0')) {
  console.error('usage: npm run fuzz -- [MINUTES] [--seed N]');
  process.exit(2);
}

register('./conformance/typescript-hooks.mjs', import.meta.url);
const { PROPERTIES } = await import('../__tests__/language/properties.ts');
const { propertiesIn } = await import('../__tests__/suite/properties.ts');
const { CODEC_PROPERTIES } = await import('../__tests__/protocols/fix/properties.ts');

const folder = mkdtempSync(join(tmpdir(), 'pipeproof-fuzz-'));
process.on('exit', () => rmSync(folder, { recursive: true, force: true }));
const holding = new Map(
  Object.entries({ ...PROPERTIES, ...propertiesIn(folder), ...CODEC_PROPERTIES }),
);
const total = holding.size;
const end = Date.now() + minutes * 60_000;
let cases = 0;
do {
  const seed = values.seed === undefined ? randomInt(2 ** 31) : Number(values.seed);
  for (const [name, property] of holding) {
    const { failed, numRuns, counterexample, errorInstance } = await fc.check(property, {
      seed,
      numRuns: CASES_A_ROUND,
    });
    cases += numRuns;
    if (!failed) continue;
    holding.delete(name);
    console.error(
      `FAILED ${name}\n  again: npm run fuzz -- --seed ${seed}\n  input: ${fc.stringify(counterexample)}\n`,
      errorInstance,
    );
  }
} while (values.seed === undefined && holding.size > 0 && Date.now() < end);

console.log(`${cases} cases; ${holding.size} of ${total} properties hold`);
process.exitCode = holding.size === total ? 0 : 1;
