import { stringify } from 'yaml';
import { folderWith, range } from '../harness.mjs';
import { SCHEMA } from '../workloads.mjs';

export const spec = '@usebruno/cli@4.3.0';
export const script = '@usebruno/cli/bin/bru.js';

export function prepare(workload, url) {
  const equals = (expression, value) => ({ expression, operator: 'eq', value: String(value) });
  const request = (path, value, expected, more) => ({
    http: { method: 'GET', url: url + path },
    runtime: { assertions: [equals('res.status', 200), equals(value, expected)], ...more },
  });
  const scripted = (type, code) => ({ scripts: [{ type, code }] });
  const keepNext = {
    actions: [
      {
        type: 'set-variable',
        phase: 'after-response',
        selector: { expression: 'res.body.next', method: 'jsonq' },
        variable: { name: 'next', scope: 'runtime' },
      },
    ],
  };
  const fanOut = `await Promise.all(res.body.results.map(async ({ id }) => {
    const reply = await bru.sendRequest({ method: 'GET', url: '${url}/slow/' + id });
    test('item ' + id, () => expect([reply.status, reply.data.id]).to.eql([200, id]));
  }));`;
  const seed = scripted('before-request', "bru.setVar('next', 1);");
  const requests = {
    one: () => [request('/item/1', 'res.body.id', 1)],
    chain: () =>
      range(1000).map((id) => request('/item/{{next}}', 'res.body.id', id, { ...keepNext, ...(id === 1 && seed) })),
    fan: () => [request('/list/200', 'res.body.results[0].id', 1, scripted('tests', fanOut))],
    big: () => [
      request(
        '/big/54000',
        'res.body[0].id',
        1,
        scripted('tests', `test('schema', () => expect(res.getBody()).to.have.jsonSchema(${JSON.stringify(SCHEMA)}));`),
      ),
    ],
  }[workload]();
  const files = requests.map((content, index) => [
    `${1000 + index}.yml`,
    stringify({ info: { name: `step ${index + 1}`, type: 'http', seq: index + 1 }, ...content }),
  ]);
  const cwd = folderWith({
    'opencollection.yml': stringify({ opencollection: '1.0.0', info: { name: workload } }),
    ...Object.fromEntries(files),
  });
  // The developer sandbox is the faster of its two.
  return { cwd, args: ['run', '--sandbox', 'developer', '--reporter-junit', 'junit.xml'] };
}
