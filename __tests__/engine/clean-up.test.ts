import { until } from '../support/toy-api.js';
import { toyRun } from '../support/toy-run.js';

const suite = (first, { setup = 'up', last = 'finally', teardown = 'down' } = {}) => `
setup: get('${setup}') as made
teardown: get('${teardown}')
tasks:
  - { id: first, pipeline: "get('${first}') >> get('next')", finally: "get('${last}')" }
  - { id: second, url: '/second-{{ made.last }}' }`;

test('set-up comes first and is readable, and clean-up is not counted as a test', async () => {
  const { paths, totals } = await toyRun(suite('a'));
  expect(paths).toEqual(['/up', '/a', '/next', '/finally', '/second-up', '/down']);
  expect(totals).toMatchObject({ total: 2, passed: 2 });
});

test('clean-up runs after a failure and after --bail', async () => {
  const { paths, tests } = await toyRun(suite('status/500'), { bail: true });
  expect(paths).toEqual(['/up', '/status/500', '/finally', '/down']);
  expect(tests.find(({ name }) => name === 'second').skipReason).toContain('--bail');
});

test('a failed set-up skips the tests, and teardown still runs', async () => {
  const { paths, statuses, conclusion } = await toyRun(suite('a', { setup: 'status/500' }));
  expect(paths).toEqual(['/status/500', '/down']);
  expect([statuses, conclusion]).toEqual([
    { setup: 'failed', first: 'skipped', second: 'skipped', teardown: 'passed' },
    'failed',
  ]);
});

test.each(['last', 'teardown'])(
  'a failed clean-up (%s) fails a run that had passed, whatever --retries says',
  async (which) => {
    expect((await toyRun(suite('a', { [which]: 'after/2/k' }), { retries: 2 })).conclusion).toBe('failed');
  },
);

test('a failed clean-up does not hide the first failure', async () => {
  const { failures } = await toyRun(suite('status/500', { last: 'status/409' }));
  expect(failures.map(({ found }) => found)).toEqual(['500', '409']);
});

test('finally can read what a failed step extracted, and never runs a step that was not reached', async () => {
  const { paths } = await toyRun(`
tasks:
  - { id: create, single: false, url: /status/500, extract: { id: $.last } }
  - { id: other, single: false, url: /other }
  - id: flow
    pipeline: create() >> other()
    finally: get('delete/' ~ create.id) & (get(other.status) if other is defined)`);
  expect(paths).toEqual(['/status/500', '/delete/500']);
});

test('an interruption stops a request in flight, and clean-up still runs', async () => {
  const controller = new AbortController();
  const whileRunning = (api) => until(() => api.paths.includes('/hang')).then(() => controller.abort());
  const { paths, conclusion, statuses } = await toyRun(suite('hang'), { signal: controller.signal, whileRunning });
  expect(paths).toEqual(['/up', '/hang', '/finally', '/down']);
  expect([conclusion, statuses.second]).toEqual(['interrupted', 'skipped']);
});

test('a test that is interrupted in a sleep has not passed', async () => {
  const controller = new AbortController();
  const whileRunning = (api) => until(() => api.paths.length > 0).then(() => setTimeout(() => controller.abort(), 50));
  const { statuses } = await toyRun(`tasks:\n  - { id: flow, pipeline: "get('a') >> sleep(10m)" }`, {
    signal: controller.signal,
    whileRunning,
  });
  expect(statuses.flow).not.toBe('passed');
});
