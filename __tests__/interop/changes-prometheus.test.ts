import { run } from '../support/run.js';
import { PROMETHEUS_SUITE as SUITE, startPrometheus } from './prometheus.js';
import { gateOn, listBreaking } from './services.js';

const OTHER_JOBS = { shop: { team: 'sales', zone: 'north' }, billing: { tier: 'gold' } };
const [first, second] = await Promise.all([startPrometheus({ self: {} }), startPrometheus(OTHER_JOBS)]);

test.each([
  ['unchanged', first, first, 10],
  ['with more jobs and labels', first, second, 3],
  ['with fewer', second, first, 3],
])('Prometheus fails no gate: %s', async (_, oldUrl, baseUrl, runs) => {
  const baseline = await run(SUITE, { baseUrl: oldUrl });
  for (let index = 0; index < runs; index++) {
    const current = await run(SUITE, { baseUrl, ...gateOn(baseline) });
    expect([current.faults, listBreaking(current)]).toEqual([[], []]);
    expect(current.gates).toMatchObject([{ passed: true }]);
  }
});
