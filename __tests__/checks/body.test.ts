import { marked } from '../support/run.js';
import { serveResponse } from './serve-response.js';

const check = await serveResponse({
  id: 7,
  name: 'Ada',
  none: null,
  tags: ['a', 'b'],
  pets: [{ kind: 'cat', age: 3 }],
});

test.each(['{}', '{ id: 7.0, none: null }', '{ tags: [a, b] }', '{ pets: [{ age: 3 }] }', "{ id: '{{ 3 + 4 }}' }"])(
  '%s holds',
  async (subset) => expect((await check(`body: ${subset}`)).faults).toEqual([]),
);

test.each([
  ["{ id: '7' }", 'expected body.id to be "7" (string), found 7 (number)', "'7'"],
  ['{ nmae: Ada }', 'expected body.nmae to be "Ada" (string), found no such field; did you mean "name"?', 'Ada'],
  ['{ absent: null }', 'expected body.absent to be null, found no such field, only id, name, none, tags, pets', 'null'],
  [
    '{ toString: {} }',
    'expected body.toString to be {} (map), found no such field, only id, name, none, tags, pets',
    'toString',
  ],
  ['{ none: {} }', 'expected body.none to be {} (map), found null', 'none'],
  ['{ tags: [a] }', 'expected body.tags to have 1 item, found 2: ["a", "b"]', 'tags'],
  ['{ tags: [] }', 'expected body.tags to have 0 items, found 2: ["a", "b"]', 'tags'],
  ['{ tags: {} }', 'expected body.tags to be {} (map), found ["a", "b"] (list)', 'tags'],
  ['{ pets: [{ age: 4 }] }', 'expected body.pets[0].age to be 4 (number), found 3 (number)', '4'],
])('%s fails', async (subset, message, place) => {
  const { failures } = await check(`body: ${subset}`);
  expect(failures.map((failure) => [failure.message, marked(failure).replaceAll("'", '')])).toEqual([
    [message, place.replaceAll("'", '')],
  ]);
});

test('every difference is reported, up to twenty', async () => {
  const many = await serveResponse(Array(25).fill(0));
  const { faults } = await many(`body: ${JSON.stringify(Array(25).fill(1))}`);
  expect([faults.length, faults.at(-1)]).toEqual([21, '5: and 5 more differences']);
});

test.each([
  ['pong', 'pong', true],
  ['pong!', 'pong', false],
  ['42', '42', false],
  ['pong', '{}', false],
  ['', "''", true],
  ['', 'null', true],
  ['', '{}', false],
  ['pong', 'null', false],
])('the text %j validated against %s: %s', async (text, written, holds) => {
  const { statuses } = await (await serveResponse(text))(`body: ${written}`);
  expect(statuses.get).toBe(holds ? 'passed' : 'failed');
});
