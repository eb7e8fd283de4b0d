import { folderWith, range } from '../harness.mjs';
import { SCHEMA } from '../workloads.mjs';

export const spec = 'newman@6.2.2';
export const script = 'newman/bin/newman.js';

const checks = (response, value, expected) => [
  `pm.test('status', () => pm.expect(${response}.code).to.equal(200));`,
  `pm.test('value', () => pm.expect(${value}).to.equal(${expected}));`,
];

export function prepare(workload, url) {
  const request = (path, value, expected, ...more) => {
    const exec = ['const body = pm.response.json();', ...checks('pm.response', value, expected), ...more];
    return { name: path, request: { method: 'GET', url: url + path }, event: [{ listen: 'test', script: { exec } }] };
  };
  // Requests sent from a script run at once, which is Newman's fastest way to fan out.
  const fanOut = `for (const { id } of body.results) pm.sendRequest('${url}/slow/' + id, (_, reply) => { ${checks('reply', 'reply.json().id', 'id').join(' ')} });`;
  const item = {
    one: () => [request('/item/1', 'body.id', 1)],
    chain: () =>
      range(1000).map((id) =>
        request(id === 1 ? '/item/1' : '/item/{{next}}', 'body.id', id, "pm.variables.set('next', body.next);"),
      ),
    fan: () => [request('/list/200', 'body.results[0].id', 1, fanOut)],
    big: () => [
      request(
        '/big/54000',
        'body[0].id',
        1,
        `pm.test('schema', () => pm.response.to.have.jsonSchema(${JSON.stringify(SCHEMA)}));`,
      ),
    ],
  }[workload]();
  const cwd = folderWith({ 'collection.json': JSON.stringify({ info: { name: workload }, item }) });
  return { cwd, args: ['run', 'collection.json', '-r', 'cli,junit', '--reporter-junit-export', 'junit.xml'] };
}
