import { aBody, aFailedCheck, aFailedStep, aLocation, aStep, aTest, someResults } from './results.js';

const person = (id) => `{"id":${id},"name":"Ada","account":9007199254740993,"roles":["admin"],"manager":null}`;

function fanOut() {
  const branches = [1, 2, 3, 4, 5, 6].map((id) => {
    const timing = { id: id + 1, after: [1], start: id < 5 ? 50 : 72, duration: 18 + ((id * 7) % 11) };
    const call = { ...timing, label: `person(${id})`, path: `/people/${id}` };
    if (id % 3 > 0) return aStep({ ...call, body: aBody(person(id)) });
    const message = `body.id is "${id}" (string), id is ${id} (number)`;
    const checks = [...aStep().checks, aFailedCheck({ message, expected: `${id}`, found: `"${id}"` })];
    return aFailedStep({ ...call, checks, body: aBody(person(`"${id}"`)) });
  });
  return [
    aStep({ task: 'login', label: 'login()', path: '/login', duration: 31 }),
    aStep({ id: 1, task: 'list', label: 'list()', path: '/people', start: 32, duration: 17, after: [0] }),
    ...branches,
    aStep({ id: 8, task: 'logout', label: 'logout()', start: 101, after: [2, 3, 4, 5, 6, 7], cleanup: true }),
  ];
}

function wrongOrder() {
  const file = 'pipelines/orders.yaml';
  const checks = [
    aFailedCheck({
      kind: 'body',
      message: 'expected "paid" at $.state, found "pending"',
      location: aLocation({ file, text: '      body: { state: paid, total: 30 }', marked: 'state: paid' }),
      path: '$.state',
      expected: '{"state": "paid", "total": 30}',
      found: '{"state": "pending", "total": 30}',
    }),
    {
      kind: 'schema',
      passed: false,
      message: 'a required field is missing',
      location: aLocation({ file, line: 13, text: '      schema: order.json', marked: 'order.json' }),
      related: aLocation({ file: 'order.json', line: 4, text: '  "required": ["unit price"]', marked: '"unit price"' }),
      path: "$.items[1]['unit price']",
    },
  ];
  const body = aBody('{"state":"pending","total":30,"items":[{"sku":"a","unit price":10},{"sku":"b"}]}');
  const steps = [aFailedStep({ task: 'order', label: 'order', path: '/orders/1', checks, body })];
  return aTest({ name: 'order', file, suite: 'Orders', steps, parameters: { currency: 'EUR' } });
}

const conversation = [
  { direction: 'sent', at: 2, text: '{"subscribe":"people"}' },
  { direction: 'received', at: 4, text: '{"type":"ping"}', skipped: true },
  { direction: 'received', at: 9, text: '{"type":"created","id":7}' },
];

const xml = '<?xml version="1.0"?><people><person id="7"><name>Ada</name><retired/></person><person id="8"><na…';

/** A run with one of everything that a report can show. */
export const variedResults = () =>
  someResults({
    tests: [
      aTest({ name: 'setup', role: 'setup' }),
      aTest({ name: 'export', steps: [aStep({ body: aBody(xml, { kind: 'xml', cut: true, bytes: 2_400_000 }) })] }),
      aTest({
        name: 'everyone_is_readable',
        description: 'Each person can be read.',
        tags: ['smoke'],
        steps: fanOut(),
      }),
      aTest({ name: 'search', earlierRuns: [{ steps: [aFailedStep()] }] }),
      aTest({ name: 'rename', status: 'skipped', skipReason: 'it needs everyone_is_readable, which failed' }),
      aTest({
        name: 'import_finishes',
        steps: [
          aFailedStep({ task: 'job', label: 'job', status: 'retried', attempt: 1 }),
          aStep({ id: 1, task: 'job', label: 'job', attempt: 2, start: 112, duration: 40, after: [0] }),
        ],
      }),
      aTest({
        name: 'live_updates',
        steps: [
          aStep({
            task: 'live_updates',
            label: 'live_updates',
            request: { method: 'WEBSOCKET', url: 'ws://localhost:3000/live', headers: [] },
            response: { headers: [] },
            messages: conversation,
          }),
        ],
      }),
      wrongOrder(),
    ],
    gates: [{ name: 'coverage', passed: false, message: '50% of the operations were called, and the minimum is 80%' }],
    coverage: {
      percent: 50,
      minimum: 80,
      operations: ['GET', 'DELETE'].map((method) => ({
        ...{ source: 'openapi.yaml', method, path: '/people/{id}', calls: method === 'GET' ? 9 : 0 },
        statuses: ['200', '404'].map((status) => ({ status, seen: method === 'GET' && status === '200' })),
      })),
      undocumented: ['GET /orders/1'],
    },
    comparison: {
      baseline: 'main at 1a2b3c4',
      newFailures: ['pipelines/people.yaml::everyone_is_readable'],
      oldFailures: ['pipelines/orders.yaml::order'],
      fixed: [],
      added: ['pipelines/people.yaml::live_updates'],
      removed: [{ id: 'pipelines/people.yaml::delete', name: 'delete' }],
      slowdowns: [{ test: 'pipelines/people.yaml::import_finishes', task: 'job', before: 4, after: 40 }],
      changes: [
        { kind: 'type', path: '$.id', before: 'number', after: 'string' },
        { kind: 'added', path: '$.manager', after: 'null' },
      ].map((change) => ({ ...change, task: 'person', tests: ['pipelines/people.yaml::everyone_is_readable'] })),
    },
  });
