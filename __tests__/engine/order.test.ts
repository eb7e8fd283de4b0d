import { toyRun } from '../support/toy-run.js';

describe('order', () => {
  test('tests run as written, but after what they read or need', async () => {
    const { paths } = await toyRun(`
tasks:
  - { id: a, url: '/a-{{ c.body.last }}' }
  - { id: b, url: /b, needs: [d] }
  - { id: c, url: /c }
  - { id: d, url: /d }
  - { id: e, url: "/e-{{ output_body('a', '$.last') }}" }`);
    expect(paths).toEqual(['/c', '/a-c', '/d', '/b', '/e-a-c']);
  });

  test('dependants of a failure are skipped with the reason, and the rest runs', async () => {
    const { tests, paths, conclusion } = await toyRun(`
tasks:
  - { id: a, url: /status/500 }
  - { id: b, url: '/{{ a.status }}' }
  - { id: c, url: /c, needs: b }
  - { id: d, url: /d }`);
    expect(tests.map(({ skipReason }) => skipReason)).toEqual([
      undefined,
      'it needs the test "a", which failed',
      'it needs the test "b", which was skipped',
      undefined,
    ]);
    expect([paths, conclusion]).toEqual([['/status/500', '/d'], 'failed']);
  });

  test('a task with cases reads as the list of its rows', async () => {
    const { faults } = await toyRun(`
tasks:
  - { id: rows, cases: [{ n: x }, { n: y }], params: [n], url: '/{{ n }}', extract: { last: $.last } }
  - { id: after, pipeline: "assert(rows.last == ['x', 'y'])" }`);
    expect(faults).toEqual([]);
  });

  test('parallel: true runs independent tests at once, and the others in order', async () => {
    const { faults, paths } = await toyRun(`
parallel: true
tasks:
  - { id: last, url: '/{{ a.body.last }}{{ b.body.last }}' }
  - { id: a, url: /meet/2/k/a }
  - { id: b, url: /meet/2/k/b }`);
    expect([faults, paths.at(-1)]).toEqual([[], '/ab']);
  });

  test('files run in parallel, up to --jobs', async () => {
    const files = (url) =>
      Object.fromEntries(['a', 'b', 'c'].map((name) => [`pipelines/${name}.yaml`, `tasks: [{ id: t, url: ${url} }]`]));
    expect((await toyRun(files('/meet/3/k'))).totals.passed).toBe(3);
    expect((await toyRun(files('/slow'), { jobs: 1 })).api.load.most).toBe(1);
  });

  test('a false `when` skips, and one that is not a boolean fails', async () => {
    const { statuses, faults } = await toyRun(`
tasks:
  - { id: off, url: /a, when: 1 == 2 }
  - { id: odd, url: /a, when: "'false'" }
  - { id: hollow, pipeline: off() }`);
    expect(statuses).toEqual({ off: 'skipped', odd: 'failed', hollow: 'skipped' });
    expect(faults).toEqual(['4: expected true or false, found "false" (string)']);
  });

  test('a run in which every test is skipped does not pass', async () => {
    const { conclusion, faults } = await toyRun('tasks: [{ id: off, url: /a, when: false }]');
    expect([conclusion, faults]).toEqual(['invalid', ['-: no test ran: every one was skipped']]);
  });

  test.each([true, false])('10,000 tasks can each read the one before (as tests: %s)', async (single) => {
    const link = (n) =>
      `  - { id: t${n}, single: ${single}, pipeline: 'assert(true)', extract: { n: '{{ t${n - 1}.n + 1 }}' } }`;
    const chain = Array.from({ length: 9999 }, (_, index) => link(9999 - index));
    const first = "  - { id: t0, single: false, pipeline: 'assert(true)', extract: { n: '{{ 0 }}' } }";
    const { faults } = await toyRun(
      ['tasks:', "  - { id: end, pipeline: 'assert(t9999.n == 9999)' }", ...chain, first].join('\n'),
    );
    expect(faults).toEqual([]);
  });
});

describe('fixtures', () => {
  test('run once, also when parallel branches and tests ask at the same moment', async () => {
    const { paths, totals } = await toyRun(`
parallel: true
tasks:
  - { id: login, single: false, url: /slow/login }
  - { id: use, params: [n], url: '/{{ login.body.last }}/{{ n }}' }
  - { id: a, pipeline: '[range(5)] * [use($1)]' }
  - { id: b, pipeline: use(8) & use(9) }`);
    expect(paths.filter((path) => path === '/slow/login')).toHaveLength(1);
    expect([paths.length, totals.total]).toEqual([8, 2]);
  });

  test('do not run unless needed', async () => {
    const { paths } = await toyRun(`
tasks:
  - { id: login, single: false, url: /login }
  - { id: a, url: "/{{ login.status if false else 'a' }}" }`);
    expect(paths).toEqual(['/a']);
  });

  test('one that fails is the failure, and skips those that read it, even under default()', async () => {
    const { statuses, conclusion, paths } = await toyRun(`
tasks:
  - { id: login, single: false, url: /status/401 }
  - { id: a, url: '/{{ login.body.last }}' }
  - { id: b, url: "/{{ login.body.last | default('x') }}" }
  - { id: c, url: /c, needs: login }`);
    expect(statuses).toEqual({ login: 'failed', a: 'skipped', b: 'skipped', c: 'skipped' });
    expect([conclusion, paths]).toEqual(['failed', ['/status/401']]);
  });

  test("a fixture's cookies reach a branch that already has its own", async () => {
    const { faults } = await toyRun(`
tasks:
  - { id: login, single: false, url: /cookie/session }
  - { id: use, single: false, url: '/{{ login.status }}', expect: { body: { cookie: own=set; session=set } } }
  - { id: flow, pipeline: "[[1]] * [get('cookie/own') >> use()] >> get('a', expect={body: {cookie: 'session=set'}})" }`);
    expect(faults).toEqual([]);
  });

  test('in a parallel file, a test has the cookies of those that it waits for and no others', async () => {
    const { faults } = await toyRun(`
parallel: true
tasks:
  - { id: a, url: /cookie/a }
  - { id: b, url: /cookie/b }
  - { id: c, url: /c, needs: a, expect: { body: { cookie: a=set } } }`);
    expect(faults).toEqual([]);
  });
});
