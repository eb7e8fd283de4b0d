import { stringify } from 'yaml';
import { folderWith, range } from '../harness.mjs';
import { SCHEMA } from '../workloads.mjs';

export const spec = 'stepci@2.8.2';
export const script = 'stepci/dist/index.js';

// Step CI has no JUnit report and no loop, so its fan-out is 200 tests written out.
export function prepare(workload, url) {
  const step = (path, query, expected, { captures, schema } = {}) => ({
    name: path,
    http: { method: 'GET', url: url + path, captures, check: { status: 200, jsonpath: { [query]: expected }, schema } },
  });
  const single = (steps) => ({ tests: { [workload]: { steps } } });
  const workflow = {
    one: () => single([step('/item/1', '$.id', 1)]),
    chain: () =>
      single(
        range(1000).map((id) =>
          step(id === 1 ? '/item/1' : '/item/${{captures.next}}', '$.id', id, {
            captures: { next: { jsonpath: '$.next' } },
          }),
        ),
      ),
    fan: () => ({
      before: {
        steps: [step('/list/200', '$.results[0].id', 1, { captures: { ids: { jsonpath: '$.results[*].id' } } })],
      },
      tests: Object.fromEntries(
        range(200).map((id) => [`item${id}`, { steps: [step(`/slow/\${{captures.ids.${id - 1}}}`, '$.id', id)] }]),
      ),
    }),
    big: () => single([step('/big/54000', '$[0].id', 1, { schema: SCHEMA })]),
  }[workload]();
  return {
    cwd: folderWith({ 'workflow.yml': stringify({ version: '1.1', name: workload, ...workflow }) }),
    args: ['run', 'workflow.yml'],
  };
}
