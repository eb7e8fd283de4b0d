import { run } from '../support/run.js';
import { serve } from '../support/server.js';

const { url } = await serve(
  (_request, response) => void response.write('a', () => setTimeout(() => response.end(), 60)),
);
const within = async (limit) =>
  (await run(`tasks:\n- {id: a, url: '${url}', expect: {max_duration: ${limit}}}`)).faults;

test.each(['10m', '600', `'{{ "10m" }}'`])('%s is met', async (limit) => expect(await within(limit)).toEqual([]));

test.each(['20ms', '0.02'])('%s is not, since the whole body counts', async (limit) => {
  expect(await within(limit)).toEqual([expect.stringMatching(/^2: expected at most 20 ms, took \d+ ms$/)]);
});

test.each(['fast', '-1', 'null'])('%s is a load error', async (limit) => {
  expect(await within(limit)).toEqual([expect.stringMatching(/^2: expected a duration such as/)]);
});
