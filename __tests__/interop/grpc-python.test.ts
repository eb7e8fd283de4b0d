import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import grpc from '@grpc/grpc-js';
import loader from '@grpc/proto-loader';
import reflection from '@grpc/reflection';
import { failure, passing } from '../protocols/support/tasks.js';
import { folderWith } from '../support/folders.js';
import { findFreeAddress, startService } from './services.js';

const PYTHON = '/usr/bin/python3';
const folder = fileURLToPath(new URL('grpc', import.meta.url));
const NAMES = ['kinds/proto3.proto', 'kinds/proto2.proto', 'kinds/reason.proto'];

// Debian's protoc is older than `optional` in proto3, which stands for a oneof of one field.
const forOldProtoc = (text) =>
  text.includes('"proto3"') ? text.replace(/optional (\w+ (\w+) = \d+;)/g, 'oneof _$2 { $1 }') : text;
const copies = folderWith(
  Object.fromEntries(NAMES.map((name) => [name, forOldProtoc(readFileSync(join(folder, name), 'utf8'))])),
);
const descriptorSet = join(copies, 'kinds.protoset');
const includes = ['-I.', '-I/usr/lib/python3/dist-packages/grpc_tools/_proto'];
execFileSync(PYTHON, ['-m', 'grpc_tools.protoc', ...includes, '--include_imports', `-o${descriptorSet}`, ...NAMES], {
  cwd: copies,
});

const address = await findFreeAddress();
await startService(PYTHON, [join(folder, 'server.py'), address, descriptorSet], () => true, address);
const server = { url: `http://${address}` };

const typeUrl = (name) => `type.googleapis.com/${name}`;
const MESSAGES = [
  {},
  { anInt32: -2147483648, aUint32: 4294967295, aSint32: '-5', aFixed32: 1, anSfixed32: -1, aBool: true },
  { an_int64: '-9223372036854775808', a_uint64: '18446744073709551615', a_sint64: -3, a_fixed64: '9007199254740993' },
  {
    aFloat: 0.1,
    aDouble: 0.1,
    floats: [1.5, 3.4e38, 1e-7, 16777216, 'NaN'],
    floatValue: 2.3,
    byLong: { '-9007199254740993': 0.7 },
  },
  { aFloat: 'Infinity', aDouble: '-Infinity', child: { aDouble: 'NaN', child: {} } },
  { aString: 'é \u{1f600} "\n', someBytes: '+/8=', bytesValue: '-_8' },
  { color: 'LIME', colors: ['RED', 2, 9], byBool: { true: 'RED', false: 0 } },
  { maybe: 0, text: '', longValue: 0, boolValue: false, empty: {} },
  { number: { n: 0 }, longs: [1, '2'], byName: { 'a b': { n: 1 }, '': {} }, aString: null, child: null },
  { 'other-name': 'a', field2X: 'b', child: { renamed: 'c', field_2_x: 'd' } },
  { time: '2024-02-29T23:30:00.120+01:00', duration: '-1.000000500s', mask: 'aString,child.anInt32' },
  { time: '0001-01-01T00:00:00Z', duration: '0s', value: null, list: [] },
  { struct: { a: [1.5, null, { b: true }], c: 'x' }, value: { d: [] }, list: [[], 'e'] },
  {
    anys: [
      { '@type': typeUrl('kinds.All'), a_float: 0.3, anys: [{ '@type': typeUrl('kinds.Reason'), why: 'deep' }] },
      { '@type': typeUrl('google.protobuf.Duration'), value: '1.500s' },
      { '@type': typeUrl('google.protobuf.FloatValue'), value: 0.1 },
      { '@type': typeUrl('google.protobuf.Struct'), value: { a: 'b' } },
      { '@type': typeUrl('google.protobuf.Empty') },
    ],
  },
];

const bodyOf = ({ response }) => JSON.parse(response.body.text);
const pythonJsonOf = ({ response }) => JSON.parse(Object.fromEntries(response.trailers)['python-json']);

describe.each([
  ['.proto files', NAMES.map((name) => join(folder, name))],
  ['a descriptor set', descriptorSet],
  ['reflection', undefined],
])('with %s', (_name, proto) => {
  const call = (method, more) => ({ type: 'grpc', method: `kinds.Mirror/${method}`, proto, ...more });

  test.each(MESSAGES)('%j is written and read as json_format does', async (message) => {
    const tasks = [call('Echo', { message }), call('Parse', { message: '{{ to_json(vars.message) }}' })];
    const [ours, theirs] = (await passing(server, tasks, { vars: { message } })).steps;
    expect(pythonJsonOf(ours)).toEqual(pythonJsonOf(theirs));
    expect(bodyOf(theirs)).toEqual(pythonJsonOf(theirs));
  });

  test('proto2 has groups, extensions and required fields', async () => {
    const message = { id: '', size: 'LARGE', numbers: [1, 2], extrapart: { weight: 0.1 }, '[kinds.old.note]': 'a' };
    const [step] = (await passing(server, call('EchoOld', { message }))).steps;
    expect([bodyOf(step), pythonJsonOf(step)]).toEqual([message, message]);
    expect(await failure(server, call('EchoOld'))).toMatch(/Old.id: required field not set/);
  });

  test('each kind of stream', async () => {
    const messages = [{ n: 1 }, { n: 2 }];
    await passing(server, [
      call('Sum', { messages, expect: { body: { n: 3 } } }),
      call('Count', { message: { n: 2 }, expect: { body: [{ n: 0 }, { n: 1 }] } }),
      call('Count', { message: { n: 1e9 }, events: 3, expect: { assert: ['len(body) == 3'] } }),
      call('Double', { messages, expect: { body: [{ n: 2 }, { n: 4 }] } }),
      call('Double', { messages, events: 1, expect: { body: [{ n: 2 }] } }),
    ]);
    expect(await failure(server, call('Count', { message: { n: -2 } }))).toBe('expected status OK, found DATA_LOSS');
  });

  test('an error has its details', async () => {
    const [step] = (await passing(server, call('Refuse', { expect: 'FAILED_PRECONDITION' }))).steps;
    expect(bodyOf(step)).toEqual({
      code: 9,
      message: 'café: 100%',
      details: [
        { '@type': typeUrl('google.rpc.ErrorInfo'), reason: 'NO_STOCK', domain: '', metadata: {} },
        { '@type': typeUrl('kinds.Reason'), why: 'sold out' },
      ],
    });
  });
});

test('the descriptors that @grpc/reflection makes with protobufjs are understood', async () => {
  const definition = loader.loadSync(NAMES[0], { includeDirs: [folder], keepCase: true });
  const node = new grpc.Server();
  node.register('/kinds.Mirror/Echo', ({ request }, reply) => reply(null, request), Buffer.from, Buffer.from, 'unary');
  new reflection.ReflectionService(definition).addToServer(node);
  const port = await new Promise((resolve, reject) =>
    node.bindAsync('127.0.0.1:0', grpc.ServerCredentials.createInsecure(), (error, bound) =>
      error ? reject(error) : resolve(bound),
    ),
  );
  const message = { anInt64: '5', color: 'RED', byName: { a: { n: 1 } }, text: 'a', struct: { b: 1 }, duration: '2s' };
  const task = { type: 'grpc', method: 'kinds.Mirror/Echo', message, expect: { body: message } };
  await passing({ url: `http://127.0.0.1:${port}` }, task).finally(() => node.forceShutdown());
});
