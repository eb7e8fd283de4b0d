import { LoadError, loadSuite, renderReport } from '../../src/index.js';
import { folderWith } from '../support/folders.js';
import { toyApi } from '../support/toy-api.js';

test('tests come as they finish, and leaving the loop cancels the run after its clean-up', async () => {
  const api = await toyApi();
  const yaml = 'teardown: down()\ntasks: [{ id: a, url: /a }, { id: b, url: /hang }, { id: down, url: /down }]';
  const run = (await loadSuite({ yaml, baseUrl: api.url })).run();
  for await (const { name } of run) {
    expect(name).toBe('a');
    break;
  }
  expect([api.paths.at(-1), (await run.results).conclusion]).toEqual(['/down', 'interrupted']);
});

test('a suite from paths can be run again, with typed vars, and rendered in every format', async () => {
  const api = await toyApi();
  const cwd = folderWith({ 'a.yaml': "tasks: [{ id: a, url: '/{{ vars.ids[1] + 1 }}' }]" });
  const suite = await loadSuite({ cwd, paths: ['a.yaml'], baseUrl: api.url, vars: { ids: [1, 2] } });
  const [results] = await Promise.all([suite.run().results, suite.run().results]);
  expect([api.paths, results.totals.passed]).toEqual([['/3', '/3'], 1]);
  for (const format of ['html', 'junit', 'markdown', 'json', 'terminal'])
    expect(await renderReport(results, format)).toMatch(/passed|testcase/);
  expect(Object.keys(await renderReport(results, 'allure'))).toContainEqual(expect.stringMatching(/-result\.json$/));
  await expect(renderReport(results, 'pdf')).rejects.toThrow('unknown report format "pdf"');
});

test('one path needs no list, and a misspelt option is refused', async () => {
  const cwd = folderWith({ 'a.yaml': 'tasks: [{ id: a, pipeline: assert(true) }]' });
  expect((await (await loadSuite({ cwd, paths: 'a.yaml' })).run().results).conclusion).toBe('passed');
  await expect(loadSuite({ cwd, path: ['a.yaml'] })).rejects.toThrow('did you mean "paths"?');
});

test('invalid input rejects with every problem', async () => {
  const error = await loadSuite({ yaml: 'tasks:\n  - { id: a, uri: /a }\n  - { id: b, pipeline: c() }' }).catch(
    (thrown) => thrown,
  );
  expect(error).toBeInstanceOf(LoadError);
  expect(error.problems.map(({ code }) => code)).toEqual(['unknown-key', 'unknown-task']);
  expect(error.message).toContain('inline.yaml:3:24: unknown task "c"');
});
