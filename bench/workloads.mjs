// The workloads, as Pipeproof's users would write them.
import { readFileSync } from 'node:fs';
import { bundle, folderWith, here, range } from './harness.mjs';

export const SCHEMA = JSON.parse(readFileSync(here('item-list.schema.json'), 'utf8'));

export const ONE = 'tasks:\n  - { id: item, url: /item/1, expect: { status: 200, body: { id: 1 } } }\n';

export const REPEATED_TASK = `tasks:
  - id: item
    params: [id, expected]
    url: /item/{{ id }}
    expect: { status: 200, assert: [body.id == expected] }
    extract: { next: $.next }
  - id: chain
    pipeline: >
      ${range(1000)
        .map((id) => `item(${id === 1 ? 1 : 'item.next'}, ${id})`)
        .join('\n      >> ')}
`;

/** Each request is a test of its own, and reads the one before it. */
export const separateTests = (count) =>
  `tasks:\n${range(count)
    .map(
      (id) => `  - id: step${id}
    url: /item/${id === 1 ? 1 : `{{ step${id - 1}.next }}`}
    expect: { status: 200, body: { id: ${id} } }
    extract: { next: $.next }
`,
    )
    .join('')}`;

export const fanOut = (length, route) => `tasks:
  - id: list
    single: false
    url: /list/${length}
    expect: { status: 200, assert: ['body.results[0].id == 1'] }
    extract: { ids: '$.results[*].id' }
  - id: item
    params: [id]
    url: /${route}/{{ id }}
    expect: { status: 200, assert: [body.id == id] }
  - id: all
    pipeline: list() >> [list.ids] * [item($1)]
`;

/** Pages of 9 kB, of which one id each is read after the loop. */
export const pages = (count) => `tasks:
  - id: page
    params: { path: /page/${count} }
    url: '{{ path }}'
    repeat: { while: body.next != null, with: { path: '{{ body.next }}' }, max: ${count} }
    expect: { status: 200, assert: [len(body.results) == 50] }
    extract: { ids: '$.results[:1].id' }
  - id: all
    pipeline: page()
    assert: ['len(unique(flatten(page.ids))) == ${count}']
`;

export const bigBody = (length, schema = SCHEMA) => ({
  'pipelines/big.yaml': `tasks:
  - id: big
    url: /big/${length}
    expect: { status: 200, schema: ../schema.json, assert: ['body[0].id == 1'] }
`,
  'schema.json': JSON.stringify(schema),
});

/** Folders of 50 requests, each with two checks and a variable that the next one reads. */
export function postmanCollection(count) {
  const request = (id) => {
    const exec = [
      'const body = pm.response.json();',
      "pm.test('is found', () => pm.response.to.have.status(200));",
      `pm.test('has its id', () => pm.expect(body.id).to.eql(${id}));`,
      "pm.collectionVariables.set('next', body.next);",
    ];
    const event = [{ listen: 'test', script: { exec } }];
    return { name: `item ${id}`, request: { method: 'GET', url: '{{base}}/item/{{next}}' }, event };
  };
  return {
    info: { name: 'items', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' },
    variable: [
      { key: 'base', value: 'http://localhost:3000' },
      { key: 'next', value: '1' },
    ],
    item: range(count / 50).map((folder) => ({
      name: `folder ${folder}`,
      item: range(50).map((number) => request((folder - 1) * 50 + number)),
    })),
  };
}

/** The bundled CLI with its default reports. */
export function pipeproof(name, files, requests, url) {
  const cwd = folderWith(typeof files === 'string' ? { 'pipelines/test.yaml': files } : files);
  return { name, cwd, args: [bundle('cli.js'), 'run', '--base-url', url], requests };
}
