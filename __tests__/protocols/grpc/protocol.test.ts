import { readdirSync, readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { createServer as createHttp2Server } from 'node:http2';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { deflateSync, gzipSync } from 'node:zlib';
import aws4 from 'aws4';
import grpc from '@grpc/grpc-js';
import { marked, run } from '../../support/run.js';
import { serve } from '../../support/server.js';
import { authority, forServer, MUTUAL, PEM_FILES } from '../support/certificates.js';
import { encodeField, GREET_PROTO, serveGreeter, toMetadata, withDetail } from '../support/grpc.js';
import { withPlugin } from '../support/plugins.js';
import { listening } from '../support/servers.js';
import { failure, passing, refusal, runTasks, sent } from '../support/tasks.js';

const call = (method, more) => ({ type: 'grpc', method: `greet.Greeter/${method}`, proto: '_greet.proto', ...more });
const hello = (more) => call('SayHello', { message: { name: 'Ada' }, ...more });
const options = (more) => ({ ...more, files: { '_greet.proto': GREET_PROTO, ...more?.files } });
const bodyOf = ({ steps }) => JSON.parse(steps[0].response.body.text);
const failWith = (code, details, metadata) => (_call, reply) => reply({ code, details, metadata });

const greeter = await serveGreeter();

const toFrame = (bytes, flag = 0) => Buffer.concat([Buffer.from([flag, 0, 0, 0, bytes.length]), bytes]);

/** Answers each call with this body, and then as `end` does. */
async function serveBody(body, end, headers = {}) {
  const server = createHttp2Server().on('stream', (stream) => {
    stream.on('error', () => undefined).resume();
    stream.respond({ 'content-type': 'application/grpc', ...headers }, { waitForTrailers: true });
    stream.on('wantTrailers', () => end(stream));
    stream.end(body);
  });
  return { url: `http://${(await listening(server)).host}` };
}
const serveFrames = (messages, ...rest) => serveBody(Buffer.concat(messages.map((bytes) => toFrame(bytes))), ...rest);
const endWith = (status) => (stream) => stream.sendTrailers({ 'grpc-status': status });
const TEXT = encodeField(1, 'hi');

test('the example passes, with no warning', async () => {
  const example = readFileSync(new URL('../../../examples/_grpc/greet.yaml', import.meta.url), 'utf8');
  const files = { 'pipelines/greet.yaml': example, 'pipelines/_protos/greet.proto': GREET_PROTO };
  const { faults, problems, tests } = await run(files, { baseUrl: `${greeter.url}/api` });
  expect([faults, problems, tests.length]).toEqual([[], [], 5]);
});

test('a plugin that has a type of the same name wins, with its own keys and numbers for statuses', async () => {
  const send = 'async ({ service }) => ({ status: 200, body: service })';
  const plugin = withPlugin(`export default { protocols: { grpc: { keys: { service: {} }, send: ${send} } } }`);
  await passing(greeter, { type: 'grpc', service: 'a', expect: { status: 200, body: 'a' } }, plugin);
});

describe('status', () => {
  test('is OK by default, and a failure shows the error and a grpcurl command', async () => {
    const reporters = ['json', 'junit', 'markdown', 'allure'];
    const task = hello({ message: { name: 'Nobody' }, auth: { bearer: 'sesame-4711' } });
    const result = await runTasks(greeter, task, options({ reporters }));
    expect(result.messages).toEqual(['expected status OK, found NOT_FOUND']);
    expect(bodyOf(result)).toEqual({ code: 5, message: 'no such person', details: [] });
    const [{ request, response }] = result.steps;
    expect([response.status, response.statusName]).toEqual([undefined, 'NOT_FOUND']);
    expect(request.curl).toBe(
      'grpcurl -plaintext -import-path pipelines -proto _greet.proto -emit-defaults ' +
        `-H 'Authorization: Bearer ***' -d '{"name":"Nobody"}' ${greeter.host} greet.Greeter/SayHello`,
    );
    const reports = readdirSync(result.reportDir).filter((name) => /\.(xml|md)$/.test(name));
    expect(reports).toHaveLength(2);
    for (const name of reports) expect(readFileSync(join(result.reportDir, name), 'utf8')).toContain('→ NOT_FOUND in');
  });

  test.each([[['OK', 'not_found']], ['any'], ['{{ vars.status }}']])('may be %j', async (status) => {
    const task = hello({ message: { name: 'Nobody' }, expect: { status } });
    await passing(greeter, task, options({ vars: { status: 'NOT_FOUND' } }));
  });

  test.each([
    [200, /name of a status.*found 200/],
    ['2xx', /name of a status/],
    [5, /write NOT_FOUND$/],
    [[], /name of a status/],
    ['NOTFOUND', /did you mean "NOT_FOUND"/],
  ])('%j is a load error', async (status, message) => {
    expect(await refusal(greeter, hello({ expect: status }), options())).toMatch(message);
  });

  test.each([
    ['expect=200', /name of a status/],
    ['expect=vars.code', /name of a status/],
    ['expect=NOT_FOUND', /write 'NOT_FOUND' in quotes/],
    ["expect={headers: {'x-a': null}}", /expected status OK, found NOT_FOUND/],
  ])('%s does not pass', async (argument, message) => {
    const tasks = [hello({ id: 'say', single: false, message: { name: 'Nobody' } }), { pipeline: `say(${argument})` }];
    expect(await failure(greeter, tasks, options({ vars: { code: 404 } }))).toMatch(message);
  });

  test.each(['status == 200', 'status < 400', 'status != 500', 'status not in [500, 503]'])(
    '%s is no clean pass',
    async (assertion) => {
      const task = hello({ expect: { assert: [assertion] } });
      const { faults, problems } = await runTasks(greeter, task, options());
      expect([...faults, ...problems]).not.toEqual([]);
    },
  );

  test('any, with no other check, gets a warning that a list does not', async () => {
    const { problems } = await passing(
      greeter,
      [hello({ expect: 'any' }), hello({ expect: ['OK', 'NOT_FOUND'] })],
      options(),
    );
    expect(problems.map(({ message }) => message)).toEqual([
      expect.stringMatching(/^"task0".*as in \[OK, NOT_FOUND\]/),
    ]);
  });

  test('a false guard gets a warning that names OK, unless the task does', async () => {
    const assert = [{ when: 'body.visits > 0', that: "body.text == 'a'" }];
    const tasks = [hello({ expect: { assert } }), hello({ expect: { status: 'OK', assert } })];
    const { problems } = await passing(greeter, tasks, options());
    expect(problems.map(({ message }) => message)).toEqual([expect.stringContaining('nothing but the status OK;')]);
  });

  test('a name is still no status of HTTP, and the defaults for other protocols are left to them', async () => {
    expect(await failure(greeter, { url: '/', expect: 'OK' })).toMatch(/expected a status such as 200/);
    const headers = { Accept: 'application/json', 'Content-Type': 'application/json' };
    const defaults = { expect: 200, method: 'POST', events: 2, messages: [{ send: 'a' }], headers };
    await passing(greeter, hello(), options({ defaults }));
  });

  test('is compared with the baseline, and an error is not compared with a success', async () => {
    const task = hello({ expect: ['OK', 'NOT_FOUND'] });
    const before = await passing(greeter, task, options());
    expect(before.shapes).toMatchObject([
      { endpoint: 'GRPC /greet.Greeter/SayHello', responses: [{ statusName: 'OK' }] },
    ]);
    const changed = await serveGreeter({ SayHello: failWith(5, 'gone') });
    const { comparison } = await passing(changed, task, options({ baseline: join(before.reportDir, 'results.json') }));
    expect(comparison.changes).toMatchObject([{ kind: 'status', before: 'OK', after: 'NOT_FOUND' }]);
  });

  test('is changed in the search for blind spots', async () => {
    const task = hello({ expect: { status: 'any', assert: ["status != 'ABORTED'"] } });
    const { blindSpots } = await passing(greeter, [hello(), task], options({ blindSpots: true }));
    expect(blindSpots.tasks.map(({ status }) => status).sort()).toEqual(['exact', 'unchecked']);
    expect(JSON.stringify(blindSpots)).not.toContain('ABORTED');
  });

  test('a field that is gone is a breaking change', async () => {
    const before = await passing(greeter, hello(), options());
    const files = { '_greet.proto': GREET_PROTO.replace('int32 visits = 3;', '') };
    const { comparison } = await passing(greeter, hello(), { files, baseline: join(before.reportDir, 'results.json') });
    expect(comparison.changes).toMatchObject([{ kind: 'removed', path: '$.visits' }]);
  });
});

describe('only the server gives a status', () => {
  const expectAny = { expect: { status: 'any' } };

  test('which may be UNAVAILABLE, with any message and details of any type', async () => {
    const server = await serveGreeter({ SayHello: failWith(14, 'a/b: 100% é', withDetail('acme.Why', TEXT)) });
    const result = await passing(server, hello({ expect: 'UNAVAILABLE' }), options());
    const details = [{ '@type': 'type.googleapis.com/acme.Why', value: TEXT.toString('base64') }];
    expect(bodyOf(result)).toEqual({ code: 14, message: 'a/b: 100% é', details });
  });

  test('not a refused connection', async () => {
    const { url, close } = await listening(createServer());
    await close();
    expect(await failure({ url }, hello({ expect: 'UNAVAILABLE' }), options())).toMatch(/^connection refused/);
  });

  test('not the deadline', async () => {
    const server = await serveGreeter({ SayHello: () => undefined });
    const task = hello({ timeout: '50ms', expect: 'DEADLINE_EXCEEDED' });
    expect(await failure(server, task, options())).toMatch(/^timed out after 50 ms/);
  });

  test('but a deadline that the task sends', async () => {
    const server = await serveGreeter({ SayHello: () => undefined });
    await passing(server, hello({ headers: { 'grpc-timeout': '20m' }, expect: 'DEADLINE_EXCEEDED' }), options());
  });

  test('not a server of HTTP/1.1', async () => {
    expect(await failure(await serve(() => ({})), hello(expectAny), options())).toMatch(
      /no HTTP\/2 connection|without a gRPC status/,
    );
  });

  test.each([
    [
      'a dropped connection',
      [TEXT],
      (stream) => stream.session.destroy(),
      {},
      /without a gRPC status|reset the connection/,
    ],
    ['no trailers', [TEXT], (stream) => stream.sendTrailers({}), {}, /without a gRPC status/],
    ["a gateway's error", [], (stream) => stream.sendTrailers({}), { ':status': 503 }, /HTTP status 503/],
    ['OK after an HTTP error', [TEXT], endWith('0'), { ':status': 500 }, /HTTP status 500/],
    ['OK for a page', [TEXT], endWith('0'), { 'content-type': 'text/html' }, /Content-Type "text.html", and not in/],
    ['an unknown code', [TEXT], endWith('99'), {}, /"99", which is no gRPC status/],
    ['OK with no message', [], endWith('0'), {}, /expected one message.*found 0/],
    ['OK with two', [TEXT, TEXT], endWith('0'), {}, /expected one message.*found 2/],
    ['a field of another type', [encodeField(3, '')], endWith('0'), {}, /sent greet.Greeting.visits as another type/],
    ['a broken message', [Buffer.from([10, 9, 1])], endWith('0'), {}, /not a valid greet.Greeting/],
  ])('%s fails', async (_name, messages, end, headers, message) => {
    expect(await failure(await serveFrames(messages, end, headers), hello(expectAny), options())).toMatch(message);
  });

  test('a gateway may give one along with an HTTP error', async () => {
    const server = await serveFrames([], endWith('14'), { ':status': 503 });
    await passing(server, hello({ expect: 'UNAVAILABLE' }), options());
  });

  test('a connection that the server closes is made again', async () => {
    const server = await serveFrames([TEXT], (stream) => [stream.session.close(), endWith('0')(stream)]);
    await passing(server, [hello(), hello(), hello(), hello()], options());
  });

  test('a retry connects anew', async () => {
    let connections = 0;
    const relay = createServer((socket) => {
      if (++connections === 1) return socket.destroy();
      const upstream = connect(greeter.host.split(':')[1], '127.0.0.1').on('error', () => undefined);
      socket.on('close', () => upstream.destroy());
      socket
        .on('error', () => undefined)
        .pipe(upstream)
        .pipe(socket);
    });
    const url = `http://${(await listening(relay)).host}`;
    await passing({ url }, hello({ retry: { attempts: 2, delay: 0 } }), options());
  });
});

describe('streams', () => {
  const messages = [{ name: 'Ada' }, { name: 'Grace' }];
  const body = [{ text: 'Hello Ada' }, { text: 'Hello Grace' }];

  test.each([{}, { events: 2 }])('both ways, with %j', async (more) => {
    const { steps } = await passing(greeter, call('Chat', { messages, expect: { body }, ...more }), options());
    expect(steps[0].messages.map(({ direction }) => direction)).toEqual(['sent', 'sent', 'received', 'received']);
  });

  test('may be empty, computed or long', async () => {
    const vars = { many: Array.from({ length: 200 }, () => ({ name: 'a' })) };
    const empty = call('Chat', { messages: [], expect: { body: [] } });
    const long = call('Chat', { messages: '{{ vars.many }}', expect: { assert: ['len(body) == 200'] } });
    await passing(greeter, [empty, long], options({ vars }));
  });

  test.each([
    [{}, '13', 'expected status OK, found INTERNAL'],
    [{ events: 3 }, '13', 'expected status OK, found INTERNAL'],
    [{ events: 3 }, '0', 'the stream ended while waiting for 3 messages; 2 arrived'],
  ])('%j fails if two messages are followed by %s', async (more, status, message) => {
    const server = await serveFrames([TEXT, TEXT], endWith(status));
    expect(await failure(server, call('Watch', more), options())).toBe(message);
  });

  test.each([
    ['an error', endWith('13')],
    ['a reset', (stream) => stream.destroy(new Error())],
    ['a dropped connection', (stream) => stream.session.destroy()],
  ])('"events" counts every message before %s', async (_name, end) => {
    await passing(await serveFrames(Array(50).fill(TEXT), end), call('Watch', { events: 50 }), options());
  });

  test('the messages before an error are in the report', async () => {
    const server = await serveFrames(Array(9).fill(TEXT), endWith('13'));
    const { steps } = await passing(server, call('Watch', { expect: 'INTERNAL' }), options());
    expect(steps[0].messages).toHaveLength(10);
  });

  const gzip = { 'grpc-encoding': 'gzip' };
  test.each([
    [/cut short: 2 of its 4 bytes arrived/, toFrame(TEXT).subarray(0, 7)],
    [/cut short: 0 of its 4 bytes/, toFrame(TEXT).subarray(0, 5)],
    [/cut short: part of its length/, Buffer.alloc(2)],
    [/starts with 2/, toFrame(TEXT, 2)],
    [/compressed message: expected gzip or deflate.*found none/, toFrame(TEXT, 1)],
    [/found "snappy"/, toFrame(TEXT, 1), { 'grpc-encoding': 'snappy' }],
    [/not valid gzip/, toFrame(TEXT, 1), gzip],
    [/larger than 200 bytes/, toFrame(gzipSync(Buffer.alloc(9999)), 1), gzip],
  ])('a broken last message fails, unless "events" ends before it: %s', async (message, last, headers = {}) => {
    const server = await serveBody(Buffer.concat([toFrame(TEXT), last]), endWith('0'), headers);
    const tasks = [hello(), call('Watch'), call('Watch', { events: 1 })];
    const { messages, statuses } = await runTasks(server, tasks, options({ maxResponseSize: 200 }));
    expect(messages).toEqual([expect.stringMatching(message), expect.stringMatching(message)]);
    expect(Object.values(statuses)).toEqual(['failed', 'failed', 'passed']);
  });

  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
  ])('a message may be compressed with %s', async (name, compress) => {
    const frames = Buffer.concat([toFrame(compress(TEXT), 1), toFrame(TEXT), toFrame(Buffer.alloc(0))]);
    const server = await serveBody(frames, endWith('0'), { 'grpc-encoding': name });
    const expected = [{ text: 'hi' }, { text: 'hi' }, { text: '' }];
    await passing(server, call('Watch', { expect: { body: expected } }), options());
  });

  test('a message may span many packets', async () => {
    const task = hello({ message: { name: '{{ vars.name }}' }, expect: { assert: ['len(body.text) == 200006'] } });
    await passing(greeter, task, options({ vars: { name: 'a'.repeat(200_000) } }));
  });

  test('one that stays open times out, and has no status', async () => {
    const { messages, steps } = await runTasks(greeter, call('Watch', { timeout: '100ms' }), options());
    expect([messages, steps[0].response?.statusName]).toEqual([[expect.stringMatching(/^timed out/)], undefined]);
  });

  test('the size limit holds for one message and for all', async () => {
    const server = await serveFrames(Array(20).fill(TEXT), endWith('0'));
    const limited = options({ maxResponseSize: 50 });
    const big = hello({ message: { name: 'a'.repeat(99) }, expect: 'RESOURCE_EXHAUSTED' });
    expect(await failure(server, call('Watch'), limited)).toMatch(/larger than 50 bytes/);
    expect(await failure(greeter, big, limited)).toMatch(/larger than 50 bytes/);
  });
});

describe('connections', () => {
  test('headers and auth are sent, and secrets in trailers are masked', async () => {
    const trailers = toMetadata({ 'x-api-key': 'sesame-4711', 'x-id-bin': Buffer.from([255]) });
    const server = await serveGreeter({ SayHello: (_call, reply) => reply(null, {}, trailers) });
    const headers = {
      'X-Name': '{{ request.body.name }}',
      'x-id-bin': '/w==',
      Host: 'greeter.test',
      'User-Agent': 'me',
    };
    const task = hello({ headers, auth: { basic: { user: 'a', password: 'b' } } });
    const { steps } = await passing(server, task, options());
    const [request] = server.requests;
    expect(request.getHost()).toBe('greeter.test');
    expect(request.metadata.getMap()).toMatchObject({
      'x-name': 'Ada',
      'x-id-bin': Buffer.from([255]),
      authorization: 'Basic YTpi',
      'user-agent': expect.stringMatching(/^me /),
    });
    expect(Object.fromEntries(steps[0].response.trailers)).toEqual({ 'x-api-key': '***', 'x-id-bin': '/w==' });
  });

  test('a binary header that is named like a credential is masked', async () => {
    const headers = { 'x-token-bin': 'c2VzYW1lLTQ3MTE=' };
    const { tests } = await runTasks(greeter, hello({ headers, expect: 'NOT_FOUND' }), options());
    expect(JSON.stringify(tests)).not.toContain('c2VzYW1l');
  });

  test.each([{}, { 'X-Amz-Content-Sha256': 'UNSIGNED-PAYLOAD' }])(
    'aws_sigv4 signs the call, with %j',
    async (headers) => {
      const server = await serveGreeter({}, { reflects: ['v1'] });
      const scope = { region: 'eu-west-1', service: 'vpc-lattice-svcs' };
      const auth = { aws_sigv4: { access_key: 'AKID', secret_key: 'sesame-4711', ...scope } };
      const { steps } = await passing(server, hello({ proto: undefined, headers, auth }));
      const { authorization, ...others } = server.requests[0].metadata.getMap();
      const request = { method: 'POST', host: server.host, path: '/greet.Greeter/SayHello', headers: others };
      const body = toFrame(encodeField(1, 'Ada'));
      const signer = new aws4.RequestSigner(
        { ...request, ...scope, body, doNotModifyHeaders: true },
        { accessKeyId: 'AKID', secretAccessKey: 'sesame-4711' },
      );
      signer.datetime = others['x-amz-date'];
      expect(authorization).toBe(signer.authHeader());
      expect(Object.fromEntries(steps[0].request.headers).Authorization).toMatch(/\*\*\*$/);
      expect(steps[0].request.curl).toMatch(/# grpcurl cannot sign/);
    },
  );

  test('a default "digest" fails the step, unless it is turned off', async () => {
    const withDigest = options({ defaults: { auth: { digest: { user: 'a', password: 'b' } } } });
    expect(await refusal(greeter, hello(), withDigest)).toMatch(/answers an HTTP 401/);
    await passing(greeter, hello({ auth: null }), withDigest);
  });

  test('grpcurl is given a deadline in its own way', async () => {
    const { steps } = await passing(greeter, hello({ headers: { 'grpc-timeout': '20100m' } }), options());
    expect(steps[0].request.curl).toContain('-emit-defaults -max-time 20.1 -d');
  });

  test('TLS, with a client certificate', async () => {
    const pair = { private_key: Buffer.from(forServer.key), cert_chain: Buffer.from(forServer.cert) };
    const credentials = grpc.ServerCredentials.createSsl(Buffer.from(authority.cert), [pair], true);
    const server = await serveGreeter({}, { credentials });
    const withPem = options({ files: PEM_FILES });
    const tasks = [hello({ tls: MUTUAL }), hello({ tls: { cert: 'both.pem', insecure: true } })];
    const { steps } = await passing(server, tasks, withPem);
    expect(steps[0].request.curl).toContain(
      '-cacert pipelines/ca.pem -cert pipelines/client.pem -key pipelines/client.key',
    );
    expect(await refusal(server, hello(), withPem)).toMatch(/is not trusted; name its authority/);
    expect(await refusal(server, hello({ tls: { ca: 'ca.pem' }, expect: 'any' }), withPem)).toContain(server.host);
    expect(await refusal(greeter, hello({ url: `https://${greeter.host}` }), withPem)).toMatch(/does not speak TLS/);
  });

  test("the run's proxy is used", async () => {
    const seen = [];
    const proxy = createHttpServer().on('connect', ({ url, headers }, socket) => {
      seen.push([url, headers['proxy-authorization']]);
      const upstream = connect(greeter.host.split(':')[1], '127.0.0.1').on('error', () => undefined);
      socket.on('close', () => upstream.destroy());
      socket.on('error', () => undefined).write('HTTP/1.1 200 OK\r\n\r\n');
      socket.pipe(upstream).pipe(socket);
    });
    const { host } = await listening(proxy);
    await passing(greeter, hello(), options({ env: { HTTP_PROXY: `http://a:b@${host}` } }));
    expect(seen).toEqual([[greeter.host, 'Basic YTpi']]);
  });
});

describe('mistakes', () => {
  test.each([
    [{ method: 'greet.Greeter/SayHelo' }, 'greet.Greeter/SayHelo', /no method "SayHelo"; did you mean "SayHello"/],
    [{ method: 'Greeter/SayHello' }, 'Greeter/SayHello', /did you mean "greet.Greeter"/],
    [{ method: 'POST' }, 'POST', /expected a method such as/],
    [{ message: { nmae: '{{ 1 }}' } }, 'nmae', /greet.Person has no field "nmae"; did you mean "name"/],
    [{ message: { name: 7 } }, '7', /greet.Person.name: expected string/],
    [{ message: { member_id: 1.5 } }, '1.5', /member_id/],
    [{ message: { member_id: 1, memberId: 2 } }, 'member', /multiple times/],
    [{ message: 'Ada' }, 'Ada', /expected a map with the fields of greet.Person/],
    [{ message: undefined, messages: [{}] }, 'messages', /takes one message/],
    [{ events: 1 }, 'events', /answers with one message/],
    [{ method: 'greet.Greeter/Chat', messages: [] }, '[]', /keep one/],
    [{ method: 'greet.Greeter/Watch', expect: { body: { text: '' } } }, '{', /the body is a list/],
    [{ expect: { body: { txet: null } } }, 'txet', /did you mean "text"/],
    [{ expect: { body: { member_id: '1' } } }, 'member_id', /write "memberId"/],
    [{ expect: { body: { memberId: 1 } } }, '1', /write '1' in quotes/],
    [{ url: 'localhost:50051' }, 'localhost', /expected an address such as/],
    [{ url: `${greeter.url}/a` }, '/a', /has no path/],
    [{ proto: '_none.proto' }, '_none', /_none.proto/],
    [{ proto: 'test.yaml' }, 'test.yaml', /neither a .proto file nor a descriptor set/],
    [{ proto: '_broken.proto' }, 'string a = ;', /not a valid .proto file/],
    [{ proto: '_needy.proto' }, '_needy', /uses the type b.B, which is not defined.*import_paths.*b\/b.proto/],
    [{ auth: { digest: { user: 'a', password: 'b' } } }, 'digest', /answers an HTTP 401/],
    [{ import_paths: '_none' }, '_none', /is not a folder/],
  ])('%j is a load error', async (more, text, message) => {
    const files = {
      '_broken.proto': 'syntax = "proto3";\nmessage A {\n  string a = ;\n}',
      '_needy.proto': 'syntax = "proto3"; import "b/b.proto"; message A { b.B b = 1; }',
    };
    const { problems, steps } = await runTasks(greeter, hello(more), options({ files }));
    expect([steps, problems.map((problem) => problem.message)]).toEqual([[], [expect.stringMatching(message)]]);
    if (!/multiple/.test(message.source)) expect(marked(problems[0])).toContain(text);
  });

  test.each([
    [{ message: '{{ {nmae: 1} }}' }, /no field "nmae"/],
    [{ message: { name: '{{ 1 }}' } }, /expected string.*\(at \$\.name\)/],
    [{ method: "greet.Greeter/{{ 'Say' }}" }, /no method "Say"/],
    [{ headers: { 'x-a': 'é' } }, /only printable ASCII/],
    [{ headers: { 'x-a-bin': '*' } }, /must be base64/],
  ])('%j fails before anything is sent', async (more, message) => {
    expect(await refusal(greeter, hello(more), options())).toMatch(message);
  });
});

describe('.proto files', () => {
  const service = 'service Greeter { rpc SayHello(people.Person) returns (people.Person); }';
  const main = (path) =>
    `syntax = "proto3"; package greet; import "${path}"; import "google/api/annotations.proto"; ${service}`;
  const person = 'syntax = "proto3"; package people; message Person { string name = 1; }';
  const expected = { expect: { body: { name: 'Hello Ada' } } };

  test('imports are found above the file and under import_paths, and those for options are not needed', async () => {
    const files = {
      '_api/greet/v1/a.proto': main('people/person.proto'),
      '_api/people/person.proto': person,
      '_b.proto': main('person.proto'),
    };
    const tasks = [
      hello({ proto: '_api/greet/v1/a.proto', ...expected }),
      hello({ proto: '_b.proto', import_paths: ['_api/people'], ...expected }),
    ];
    const { steps } = await passing(greeter, tasks, { files });
    expect(steps[0].request.curl).toContain('-import-path pipelines/_api -proto greet/v1/a.proto');
    expect(steps[0].request.curl).toMatch(/# add an -import-path that has "google.api.annotations.proto"$/);
  });

  test('grpcurl is not given a descriptor set too, which it would refuse', async () => {
    const files = { '_other.pb': encodeField(1, encodeField(1, 'other.proto')).toString() };
    const { steps } = await passing(greeter, hello({ proto: ['_other.pb', '_greet.proto'] }), options({ files }));
    expect(steps[0].request.curl).toContain('-plaintext -import-path pipelines -proto _greet.proto -emit-defaults');
  });

  test("an edition's features decide which fields are always present", async () => {
    const text = `edition = "2023"; package greet; service Greeter { rpc SayHello(M) returns (M); }
      message M { string name = 1; int32 explicit = 8; int32 implicit = 9 [features.field_presence = IMPLICIT]; }`;
    const result = await passing(greeter, hello(), { files: { '_greet.proto': text } });
    expect(bodyOf(result)).toEqual({ name: 'Hello Ada', implicit: 0 });
  });
});

describe('reflection', () => {
  const reflected = (more) => hello({ proto: undefined, ...more });

  test.each(['v1', 'v1alpha'])('%s gives the types', async (version) => {
    const server = await serveGreeter({}, { reflects: [version] });
    const task = reflected({ message: { name: 'Ada', memberId: '7' }, expect: { body: { memberId: '7' } } });
    expect((await sent(server, task)).request).toEqual({ name: 'Ada', memberId: '7' });
    expect(await refusal(server, reflected({ message: { nmae: 'Ada' } }))).toMatch(/did you mean "name"/);
    const misspelt = (method) => refusal(server, reflected({ method, expect: 'UNIMPLEMENTED' }));
    expect(await misspelt('greet.Greeter/Say')).toMatch(/has no method "Say"/);
    expect(await misspelt('greet.Greter/SayHello')).toMatch(/did you mean "greet.Greeter"/);
  });

  test('a server without it fails the step', async () => {
    expect(await refusal(greeter, reflected({ expect: 'UNIMPLEMENTED' }))).toMatch(
      /does not offer reflection; name the .proto/,
    );
  });
});
