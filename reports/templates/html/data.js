const ORDER = ['failed', 'flaky', 'passed', 'skipped'];

async function recordsIn({ type, textContent }) {
  if (type === 'application/json') return JSON.parse(textContent);
  const packed = atob(textContent);
  const bytes = new Uint8Array(packed.length);
  for (let index = 0; index < packed.length; index++) bytes[index] = packed.charCodeAt(index);
  return new Response(new Response(bytes).body.pipeThrough(new DecompressionStream('gzip'))).json();
}

/**
 * Reads what src/reporters/html/data.ts wrote: each test, followed by the steps of its runs. Failures come first, and
 * set-up and clean-up that passed come last. `key` names a test in a link.
 */
export async function readTests() {
  const blocks = await Promise.all([...document.querySelectorAll('script.data')].map(recordsIn));
  const records = blocks.flat();
  const tests = [];
  const keys = new Set();
  for (let next = 0; next < records.length;) {
    const test = records[next++];
    for (const run of test.runs) run.steps = records.slice(next, (next += run.length));
    // An address cannot hold a lone surrogate.
    const id = test.id.toWellFormed();
    // Merged shards each have the set-up of a file that they share.
    test.key = keys.has(id) ? `${id}~${tests.length}` : id;
    keys.add(test.key);
    tests.push(test);
  }
  const rank = ({ counted, state }) => (counted ? ORDER.indexOf(state) : ORDER.length);
  return tests.sort((a, b) => rank(a) - rank(b));
}

export const stepWithId = (run, id) => (run.byId ??= new Map(run.steps.map((step) => [step.id, step]))).get(id);

export const failedChecks = (step) => step.checks.filter(({ passed }) => !passed);
