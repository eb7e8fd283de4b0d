import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as tick } from 'node:timers/promises';
import fc from 'fast-check';
import { marked, run } from '../../support/run.js';
import { forServer, MUTUAL, PEM_FILES, wantingClients } from '../support/certificates.js';
import { fixServer, frame, readExample } from '../support/fix.js';
import { withPlugin } from '../support/plugins.js';
import { closedPort } from '../support/servers.js';
import { failure, passing, runTasks } from '../support/tasks.js';
import { CODEC_PROPERTIES } from './properties.js';

const files = { '_broker.xml': readExample('broker.xml'), ...PEM_FILES };
const dictionary = '_broker.xml';
const ORDER = { send: { 35: 'D', 11: 'a' } };
const REPORT = { receive: { 35: 8 } };
const PARTIES = '453=2|448=A|452=1|802=2|523=x|523=y|448=B|452=3|55=ACME|';
const echo = (peer, _, fields) => peer.send('8', fields);
const answer = (type, fields) => ({ D: (peer) => peer.send(type, fields) });

/** Runs a script against a new server. */
async function talk(handlers, messages, task = {}, options = {}) {
  const server = await fixServer(handlers);
  const result = await runTasks(undefined, { ...server.task, messages, ...task }, { files, ...options });
  const warnings = result.problems.filter(({ severity }) => severity === 'warning');
  return { ...result, ...server, warnings, outcome: result.messages.join('\n') };
}

/** For what JSON cannot spell. `lines` are more keys of the task. */
function runYaml({ url }, lines, options) {
  const task = ['type: fix', `url: ${url}`, 'version: FIX.4.4', 'sender: CLIENT', 'target: BROKER', ...lines];
  const text = `vars: {price: 10.50, more: {58: x, 1: y}}\ntasks:\n- id: a\n  ${task.join('\n  ')}`;
  return run({ 'pipelines/test.yaml': text, 'pipelines/_broker.xml': files[dictionary] }, options);
}

test.each(Object.entries(CODEC_PROPERTIES))('%s', (_, property) => fc.assert(property, { seed: 1, numRuns: 200 }));

test('the example passes, with no warning', async () => {
  const D = (peer, get, fields) =>
    get(55) === 'UNKNOWN' ? peer.send('3', '45=2|371=55|373=5|') : peer.send('8', `37=1|39=0|${fields}`);
  const { url } = await fixServer({ D });
  const { faults, problems, tests } = await run(
    { 'pipelines/orders.yaml': readExample('orders.yaml'), 'pipelines/broker.xml': files[dictionary] },
    { env: { FIX_URL: url, FIX_PASSWORD: 'open-sesame' } },
  );
  expect([faults, problems, tests.length]).toEqual([[], [], 3]);
});

test('a plugin that has a type of the same name wins', async () => {
  const fix = '{ keys: { version: {}, order: {} }, send: async ({ version, order }) => ({ body: [version, order] }) }';
  const task = { type: 'fix', version: 5, order: 'a', expect: { body: [5, 'a'] } };
  await passing(undefined, task, withPlugin(`export default { protocols: { fix: ${fix} } }`));
});

describe('sending', () => {
  test('the session frames each message, logs on and logs out', async () => {
    const { outcome, received, wire, steps } = await talk({ D: echo }, [ORDER, REPORT]);
    expect(outcome).toBe('');
    expect(received).toEqual(['35=A|98=0|108=30|141=Y|', '35=D|11=a|', '35=1|112=test-1|', '35=5|']);
    wire.forEach((text, index) => {
      expect(text).toMatch(
        RegExp(String.raw`\|35=\w\|49=CLIENT\|56=BROKER\|34=${index + 1}\|52=\d{8}-\d\d:\d\d:\d\d\.\d{3}\|`),
      );
      expect(text).toBe(String(frame(/35=.*\|(?=10=)/.exec(text)[0])).replaceAll('\x01', '|'));
    });
    expect(steps[0].messages).toHaveLength(8);
  });

  test.each([
    ['{35: D, 55: A, 11: b, 1: c}', '55=A|11=b|1=c|'],
    ['{55: A, 35: D, 44: 10.50, 11: 007, 38: 1e3, 1: +1}', '55=A|44=10.50|11=007|38=1e3|1=+1|'],
    ["{35: D, 44: '{{ vars.price }}', 6: '{{ 1 / 10000000 }}', 114: true, 58: null}", '44=10.50|6=0.0000001|114=Y|'],
    [`{35: D, 60: "{{ format_time(0, 'fix') }}"}`, '60=19700101-00:00:00.000|'],
    ["[{35: D}, '{{ vars.more }}', {58: z}]", '58=x|1=y|58=z|'],
    ['{35: D, 55: A, 115: FIRM, 18: [a, b]}', '115=FIRM|55=A|18=a|18=b|'],
    ['{35: D, 453: [{448: A, 452: 1, 802: [{523: x}, {523: y}]}, {448: B, 452: 3}], 55: ACME}', PARTIES],
    ['{35: D, 355: "é\\x01"}', '354=3|355=Ã©||'],
    ['{35: D, 354: 1, 355: "\\x01"}', '354=1|355=||'],
  ])('%s', async (message, fields) => {
    const server = await fixServer();
    const { faults } = await runYaml(server, [`messages: [send: ${message}]`]);
    expect([faults, server.received[1]]).toEqual([[], `35=D|${fields}`]);
  });

  test('logon adds, replaces and removes fields, and its sub ids go on every message', async () => {
    const task = { version: 'FIXT.1.1', dictionary, logon: { 108: 5, 141: null, 50: 'DESK' } };
    const { received } = await talk({}, [ORDER], task, { defaults: { logon: { HeartBtInt: 9, 553: 'ada' } } });
    expect(received.slice(0, 2)).toEqual(['35=A|50=DESK|98=0|1137=9|553=ada|108=5|', '35=D|50=DESK|11=a|']);
  });

  test('a template cannot add a field', async () => {
    const vars = { id: 'a\x0154=2' };
    const { outcome, received } = await talk({}, [{ send: { 35: 'D', 11: '{{ vars.id }}' } }], {}, { vars });
    expect(outcome).toContain('tag 11 holds the field separator');
    expect(received.join()).not.toContain('35=D');
  });
});

describe('loading', () => {
  test.each([
    ['messages: [send: {55: A}]', 'needs one MsgType (35)', '{55: A}'],
    ['messages: [send: {35: D, 34: 7}]', 'tag 34 is filled in by the session', '34'],
    ['messages: [send: {35: D, Symbol: A}]', 'names need a "dictionary"', 'Symbol'],
    ['messages: [send: {35: D, 58: "a\\x01b", 11: "{{ uuid() }}"}]', 'field separator', '58'],
    ['messages: [send: {35: D, 354: 9, 355: a}]', 'tag 354 must be 1', '{35: D, 354: 9, 355: a}'],
    ['messages: [send: {35: D, 453: {448: A}}]', 'a list of maps for a repeating group', '{35: D, 453: {448: A}}'],
    ['messages: [receive: 35=8]', 'expected a map of tags', '35=8'],
    [`dictionary: ${dictionary}\n  messages: [receive: {453: [{PartyId: A}]}]`, 'did you mean "PartyID"?', 'PartyId'],
    ['dictionary: test.yaml\n  logon: {Username: a}', 'is not a QuickFIX dictionary: line 1', 'test.yaml'],
    ['dictionary: _none.xml\n  logon: {Username: a}', '_none.xml', '_none.xml'],
    ['tls: {insecure: true}', 'starts with tls://', 'tls'],
  ])('%s', async (line, message, mark) => {
    const server = await fixServer();
    const { problems } = await runYaml(server, [line]);
    const errors = problems.filter(({ severity }) => severity === 'error');
    expect(errors.map((error) => [error.message, marked(error)])).toEqual([[expect.stringContaining(message), mark]]);
    expect(server.sockets).toEqual([]);
  });

  const withDictionary = (from, to) => ({ files: { [dictionary]: files[dictionary].replace(from, to) } });
  test.each([
    [{ url: 'tcp://127.0.0.1' }, 'tcp://HOST:PORT'],
    [{ version: 'FIX.5.0' }, 'FIXT.1.1 for FIX 5.0'],
    [{ sender: 'A\x0150=B' }, 'no control characters'],
    [{ target: undefined }, '"target"'],
    [{ logon: { 108: 'soon' } }, 'a whole number for HeartBtInt'],
    [{ dictionary }, '"Nope" is used but not defined', withDictionary('"PartyRole" r', '"Nope" r')],
    [{ dictionary }, 'contains itself', withDictionary('field name="PartyRole"', 'component name="Parties"')],
  ])('%j: %s', async (task, message, options = {}) => {
    expect((await talk({}, [], task, options)).outcome).toContain(message);
  });

  test('{} warns, and null does not', async () => {
    expect((await talk({ D: echo }, [ORDER, { receive: {} }])).warnings).toMatchObject([{ code: 'nothing-checked' }]);
    expect(await talk({ D: echo }, [ORDER, { receive: null }])).toMatchObject({ outcome: '', warnings: [] });
  });
});

describe('receiving', () => {
  const thenLogout = (fields) => ({ D: (peer) => [peer.send('8', fields), peer.send('5')] });

  describe.each([undefined, dictionary])('with the dictionary %s', (dictionary) => {
    test.each([
      [{ 453: [{ 448: 'A', 802: [{ 523: 'x' }, { 523: 'y' }] }, { 452: 3 }] }, true],
      [{ 453: 2, 448: ['A', 'B'], 58: null, 44: '10.50' }, true],
      [{ 453: [{ 448: 'A', 452: 3 }, { 448: 'B' }] }, false],
      [{ 453: [{ 448: 'A' }] }, false],
      [{ 448: 'A' }, false],
      [{ 452: null }, false],
      [{ 44: 10.5 }, false],
    ])('%j matches: %s', async (receive, isMatch) => {
      const script = [ORDER, { receive }, { receive: { 35: 5 } }];
      const { outcome } = await talk(thenLogout(`44=10.50|${PARTIES}`), script, { dictionary });
      expect(outcome).toEqual(isMatch ? '' : expect.stringContaining('the server sent a Logout'));
    });
  });

  test('body has text by tag, and the script, where, expect and extract read it', async () => {
    const D = (peer) => [peer.send('0'), peer.send('8', '39=A|'), peer.send('8', `39=0|37=x|58=\xe9|${PARTIES}`)];
    const { outcome, received, steps } = await talk(
      { D },
      [ORDER, { receive: null, where: "message[39] != 'A'" }, { send: { 35: 'F', 37: '{{ body[0][37] }}' } }],
      { extract: { id: "$[0]['37']" }, expect: { body: [{ 39: 0, 58: 'é', 448: ['A', 'B'] }], assert: "id == 'x'" } },
    );
    expect([outcome, received[2]]).toEqual(['', '35=F|37=x|']);
    expect(steps[0].messages.filter(({ skipped }) => skipped)).toHaveLength(1);
  });

  test('with a dictionary it has names and groups, and tags still work', async () => {
    const parties = [{ PartyID: 'A', 9001: 'c' }, { 448: 'B' }];
    const { outcome, steps } = await talk(answer('8', '453=2|448=A|9001=c|448=B|9002=d|55=S|'), [ORDER, REPORT], {
      dictionary,
      extract: { name: '$[0].Symbol', tag: "$[0]['55']" },
      expect: { body: [{ NoPartyIDs: parties, 9002: 'd' }], assert: ["[name, tag, body[0][55]] == ['S', 'S', 'S']"] },
    });
    expect(outcome).toBe('');
    expect(steps[0].response.body.text).not.toContain('"55"');
  });

  test('messages may be joined, or split at every byte, and data may hold anything', async () => {
    async function D(peer) {
      const bytes = Buffer.concat([peer.frame('8', '354=8|355=|10=000||'), peer.frame('8', '354=1|355=\xff|')]);
      for (const byte of bytes) await tick(peer.socket.write(Buffer.of(byte)));
      peer.socket.write(Buffer.concat([peer.frame('8'), peer.frame('8')]));
    }
    const script = [ORDER, { receive: { 355: '\x0110=000\x01' } }, REPORT, REPORT, REPORT];
    expect((await talk({ D }, script, { expect: { assert: "base64(body[1][355]) == '/w=='" } })).outcome).toBe('');
  });

  test('a tag that is gone is a breaking change', async () => {
    const before = await talk(answer('8', '37=1|39=0|448=A|'), [ORDER, REPORT]);
    const baseline = join(before.reportDir, 'results.json');
    const { comparison } = await talk(answer('8', '39=0|448=A|448=B|'), [ORDER, REPORT], {}, { baseline });
    expect(comparison.changes).toMatchObject([{ kind: 'removed', path: '$[*].tag37' }]);
  });

  test('blind spots count what the script checks and uses', async () => {
    const receive = { 39: 0, 453: [{ 448: 'A' }, { 448: 'B' }] };
    const script = [ORDER, { receive }, { send: { 35: 'F', 37: '{{ body[0][37] }}' } }];
    const task = { dictionary, expect: { assert: "body[0][55] == 'ACME'" } };
    const { blindSpots } = await talk(answer('8', `37=1|39=0|58=x|${PARTIES}`), script, task, { blindSpots: true });
    const levels = Object.fromEntries(blindSpots.tasks[0].fields.map(({ path, level }) => [path, level]));
    expect(levels).toMatchObject({
      '$[*].OrdStatus': 'value',
      '$[*].OrderID': 'used',
      '$[*].Symbol': 'value',
      '$[*].Text': 'unchecked',
    });
  });

  const write = (change) => ({ D: (peer) => peer.socket.write(change(peer.frame('8').toString('latin1'))) });
  test.each([
    ['a bad checksum: expected', write((text) => text.replace('35=8', '35=9'))],
    ['BodyLength (9) does not end at a CheckSum', write((text) => text.replace(/9=\d+/, '9=20'))],
    ['something other than BeginString (8)', write(() => 'HTTP/1.1 400 Bad Request\r\n')],
    ['larger than 100 MB', write((text) => text.replace(/9=\d+/, '9=999999999'))],
    ['the wrong SenderCompID (49)', write(() => frame('35=8|49=X|56=CLIENT|34=2|'))],
    ['no valid MsgSeqNum', write(() => frame('35=8|49=BROKER|56=CLIENT|'))],
    ['MsgSeqNum (34) 1 where 2 was due', { D: (peer) => peer.send('8', '', 1) }],
    ['a SequenceReset back to 1', answer('4', '36=1|')],
    ['a tag 355 that is not as long as tag 354 says', answer('8', '354=2|355=abc|')],
    ['NoPartyIDs (453) of 2, but by the dictionary the group has 1', answer('8', '453=2|448=A|55=S|')],
    ['part of a message', { D: (peer) => peer.socket.end(peer.frame('8').subarray(0, 30)) }],
    ['closed the connection with no Logout, while waiting for {35: 8}', { D: (peer) => peer.socket.end() }],
    ['without answering the Logon', { A: (peer) => peer.socket.end() }],
    ['in place of a Logon', { A: (peer) => peer.send('8') }],
  ])('fails with "%s"', async (message, handlers) => {
    expect((await talk(handlers, [ORDER, REPORT], { dictionary })).outcome).toContain(message);
  });

  test('the size limit covers the whole session', async () => {
    const D = (peer) => Array.from({ length: 20 }, () => peer.send('0'));
    expect((await talk({ D }, [ORDER, REPORT], {}, { maxResponseSize: 2000 })).outcome).toContain('larger than 2,000');
  });
});

describe.each([
  [
    '3',
    '45=2|372=D|371=55|373=1|58=No|',
    'a Reject for message 2 (35=D): "No", 373=1 (a required tag is missing), at tag 55',
  ],
  ['j', '45=2|380=2|', 'a BusinessMessageReject for message 2: 380=2 (unknown security)'],
  ['5', '58=Closing|', 'a Logout: "Closing"'],
])('35=%s', (type, fields, reason) => {
  const message = `the server sent ${reason}; to expect it, write "receive: {35: ${type}}"`;

  test.each([
    ['while waiting', [ORDER, REPORT]],
    ['in place of any message', [ORDER, { receive: null }]],
    ['after the last send', [ORDER]],
    ['after the last receive', [ORDER, { receive: { 35: 'A' } }]],
  ])('fails the step %s', async (_, script) => {
    const { outcome, received } = await talk(answer(type, fields), script);
    expect([outcome, received.at(-1)]).toEqual([message, '35=5|']);
  });

  test('passes if it is expected, with the right fields', async () => {
    const expected = await talk(answer(type, fields), [ORDER, { receive: { 35: type } }]);
    expect(expected).toMatchObject({ outcome: '', warnings: [] });
    const other = await talk(answer(type, fields), [ORDER, { receive: { 35: type, 58: 'other' } }]);
    expect(other.outcome).toContain(`${reason}; it does not match`);
  });
});

describe('the session', () => {
  test('a refused Logon fails with its reason, unless it is expected', async () => {
    const A = (peer) => peer.socket.end(peer.frame('5', '58=Who?|'));
    for (const script of [[], [ORDER]]) {
      expect((await talk({ A }, script)).outcome).toContain('answered the Logon with a Logout: "Who?"');
    }
    expect((await talk({ A }, [{ receive: { 35: 5, 58: 'Who?' } }])).outcome).toBe('');
  });

  test('a Reject that comes just before the last Logout counts', async () => {
    const late = (peer) => [peer.send('j', '380=4|'), peer.send('5')];
    expect((await talk({ 5: late }, [ORDER])).outcome).toContain('BusinessMessageReject');
  });

  test('a server that hangs up on the last message fails, and one that hangs up on the Logout does not', async () => {
    const hangUp = (peer) => peer.socket.end();
    expect((await talk({ D: hangUp }, [ORDER])).outcome).toContain('with no Logout');
    expect((await talk({ 5: hangUp }, [ORDER])).outcome).toBe('');
  });

  test("a script may send the session's own messages", async () => {
    const script = [{ send: { 35: 1, 112: 'x' } }, { receive: { 35: 0, 112: 'x' } }, { send: { 35: 5, 58: 'Bye' } }];
    const { outcome, received } = await talk({}, script);
    expect([outcome, ...received.slice(1)]).toEqual(['', '35=1|112=x|', '35=5|58=Bye|']);
  });

  test('a gap is asked for once, and messages are then read in order and once each', async () => {
    const D = (peer) => [peer.send('8', '11=c|', 5), peer.send('8', '11=d|', 6), (peer.next = 7)];
    function resend(peer) {
      peer.send('8', '43=Y|11=b|', 2);
      peer.send('4', '43=Y|123=Y|36=5|', 3);
      peer.send('8', '43=Y|11=c|', 5);
      peer.send('4', '36=20|', 1);
      peer.send('8', '11=e|', 20);
      peer.next = 21;
    }
    const body = ['b', 'c', 'd', 'e'].map((id) => ({ 11: id }));
    const { outcome, received } = await talk({ D, 2: resend }, [ORDER, ...body.map(() => REPORT)], {
      expect: { body },
    });
    expect([outcome, received.filter((text) => text.startsWith('35=2'))]).toEqual(['', ['35=2|7=2|16=0|']]);
  });

  test('a gap that is still open at the end fails the step', async () => {
    const late = (peer) => [peer.send('8', '', 9), peer.send('5')];
    const { outcome } = await talk({ D: echo, 5: late }, [ORDER, REPORT]);
    expect(outcome).toBe('the session ended before all was read (message 4 is missing, and was not sent again)');
  });

  test('a gap after the last answer is waited for, and may hold a Reject', async () => {
    const confirm = (peer, get) =>
      peer.socket.write(Buffer.concat([peer.frame('0', `112=${get(112)}|`), peer.frame('8', '', 5)]));
    const resend = (peer) => [peer.send('3', '43=Y|45=2|', 4), (peer.next = 6)];
    const { outcome } = await talk({ D: echo, 1: confirm, 2: resend }, [ORDER, REPORT]);
    expect(outcome).toContain('the server sent a Reject');
  });

  test('a last message whose BodyLength is too long fails the step', async () => {
    const D = (peer) =>
      peer.socket.write(Buffer.concat([peer.frame('8'), Buffer.from('8=FIX.4.4\x019=900\x0135=3\x01')]));
    const { outcome } = await talk({ D }, [ORDER, REPORT], { timeout: '1s' });
    expect(outcome).toContain('a message is shorter than its BodyLength');
  });

  test('a TestRequest and a ResendRequest are answered', async () => {
    const D = (peer, get) => (get(43) ? peer.send('8') : [peer.send('1', '112=x|'), peer.send('2', '7=1|16=0|')]);
    const { outcome, wire, received } = await talk({ D }, [ORDER, REPORT]);
    expect([outcome, received[2]]).toEqual(['', '35=0|112=x|']);
    expect(wire.slice(3, 6)).toEqual([
      expect.stringMatching(/35=4.*34=1\|.*43=Y\|122=.*123=Y\|36=2\|/),
      expect.stringMatching(RegExp(`35=D.*34=2\\|.*43=Y\\|122=${/52=([^|]*)/.exec(wire[1])[1]}\\|11=a`)),
      expect.stringMatching(/35=4.*34=3\|.*36=4\|/),
    ]);
  });

  const ignore = () => undefined;
  test('silence gets a Heartbeat, a TestRequest and then a failure', async () => {
    const { outcome, received } = await talk({ 1: ignore }, [REPORT], { logon: { 108: 1 } });
    expect(outcome).toContain('did not answer a TestRequest');
    expect(received.slice(1, 3)).toEqual(['35=0|', '35=1|112=test-1|']);
  }, 20_000);

  test('a timeout says what was awaited', async () => {
    const outcomes = await Promise.all([
      talk({ A: ignore }, [], { timeout: '1s' }),
      talk({ 1: ignore }, [ORDER], { timeout: '1s' }),
      talk({ D: (peer) => peer.send('8', '', 4) }, [ORDER, REPORT], { timeout: '1s' }),
      talk(answer('9'), [ORDER, { ...REPORT, timeout: '1s' }]),
    ]);
    expect(outcomes.map(({ outcome }) => outcome)).toEqual([
      expect.stringMatching(/^timed out .* to answer the Logon$/),
      expect.stringContaining('to answer the TestRequest'),
      expect.stringContaining('message 2 is missing'),
      expect.stringMatching(/\{35: 8\}; 1 other message arrived:\n.*\|35=9\|/),
    ]);
  }, 20_000);

  test('steps that share a session take turns, and reset its numbers', async () => {
    const { task, received, wire } = await fixServer({ D: echo });
    const order = { ...task, id: 'order', single: false, messages: [ORDER, REPORT] };
    await passing(undefined, [order, { pipeline: '[[1, 2]] * [order()]' }, { pipeline: 'order() & order()' }]);
    expect(received.map((text) => text[3]).join('')).toBe('AD15'.repeat(4));
    expect(wire.at(-4)).toContain('|34=1|');
  });

  test('with no reset, numbers go on from the step before, or from 34', async () => {
    let next = 40;
    const { task, wire } = await fixServer({
      A: (peer) => [(peer.next = next), peer.send('A')],
      5: (peer) => [peer.send('5'), (next = peer.next)],
    });
    const first = { ...task, id: 'first', logon: { 34: 7 } };
    await passing(undefined, [first, { ...task, needs: 'first', logon: { 141: 'N' } }]);
    expect(wire.map((text) => /34=(\d+)/.exec(text)[1]).join()).toBe('7,8,9,10,11,12');
    expect(wire[0]).not.toContain('|141=');
  });

  test('TLS verifies the server, and can show a client certificate', async () => {
    const mutual = await fixServer({}, { tls: wantingClients });
    await passing(undefined, { ...mutual.task, tls: MUTUAL }, { files });
    const { task } = await fixServer({}, { tls: forServer });
    expect(await failure(undefined, task)).toContain('is not trusted');
    const { host } = await closedPort();
    expect(await failure(undefined, { ...task, url: `tcp://${host}` })).toContain('nothing is listening');
  });
});

test.each([
  ['8', '11=a|39=8|', { 35: 8, 39: 8 }, '{35: 8, 39: 8}'],
  ['9', '11=a|', { 35: 9 }, '{35: 9}'],
])(
  'a refusal in 35=%s gets a warning, unless it is taken or for another order',
  async (type, fields, receive, advice) => {
    const { outcome, warnings } = await talk(answer(type, fields), [ORDER]);
    expect([outcome, warnings.map(({ message }) => message)]).toEqual(['', [expect.stringContaining(advice)]]);
    expect((await talk(answer(type, fields), [ORDER, { receive }])).warnings).toEqual([]);
    expect((await talk(answer(type, fields), [{ send: { 35: 'D', 11: 'b' } }])).warnings).toEqual([]);
  },
);

test.each([[200], [{ status: [200] }], [{ headers: { a: null } }]])('expect: %j is a load error', async (checks) => {
  const { outcome, received } = await talk({}, [], { expect: checks });
  expect([outcome, received]).toEqual([expect.stringMatching(/^FIX has no (status|headers)/), []]);
});

describe('passwords', () => {
  const reporters = ['json', 'html', 'junit', 'markdown'];
  const findLeaks = ({ reportDir, events }) => {
    const reports = readdirSync(reportDir).map((file) => readFileSync(join(reportDir, file), 'utf8'));
    return [...reports, JSON.stringify(events)].flatMap((text) => text.match(/.{0,30}(?:sesame|Z~9)/g) ?? []);
  };

  test.each([
    ['logon: {554: sesame-1, 925: Z~9, 96: "a\\x01sesame-2"}', 'messages: [receive: {35: A}, send: {35: D}]'],
    ['logon: {Password: sesame-1}', `dictionary: ${dictionary}`, 'messages: [send: {35: D, Password: sesame-2}]'],
    ['messages: [send: {35: D, 554: sesame-1}, receive: {35: 3, 925: sesame-2}, send: {35: BE, 96: sesame-3}]'],
    ['messages: [receive: {35: A}]', 'expect: {body: [{554: sesame-1}]}'],
    ["logon: {554: sesame-1, '925': 'sesame-2', RawData: sesame-3}"],
    ['logon:', '  554: "sesame\\x01"'],
  ])('are in no report: %s', async (...lines) => {
    let password;
    const server = await fixServer({
      A: (peer, get, fields) => [(password = get(554)), peer.send('A', fields)],
      D: (peer, get) => peer.send('3', `58=not ${password ?? get(554)}|`),
    });
    const result = await runYaml(server, lines, { reporters });
    expect([result.faults.length > 0, findLeaks(result)]).toEqual([true, []]);
  });

  test('are not looked for in a task of another protocol', async () => {
    const text = [
      'tasks:',
      '- {id: a, url: /, method: post, json: {96: plain}, timeout: x}',
      '- {id: b, url: /, method: post, json: &shared {554: sesame-1}, timeout: x}',
      '- {id: c, type: fxi, logon: {554: sesame-2}}',
      '- {id: d, logon: {554: sesame-3}}',
    ].join('\n');
    const oneLine = 'tasks: [{id: a, url: /, timeout: x, json: {96: a}}, {id: b, type: fix, logon: {554: sesame-4}}]';
    const { problems } = await run({ 'pipelines/a.yaml': text, 'pipelines/b.yaml': oneLine });
    expect(JSON.stringify(problems)).toContain('{96: plain}');
    expect(JSON.stringify(problems)).not.toContain('sesame');
  });

  test("include a dictionary's own credentials, but not TradingSessionID", async () => {
    const fields = '<field number="336" name="TradingSessionID"/><field number="9001" name="ApiKey"/>';
    const files = { [dictionary]: `<fix><fields>${fields}</fields></fix>` };
    const { steps } = await talk(answer('8', '336=MORNING|9001=abc|'), [ORDER, REPORT], { dictionary }, { files });
    expect(steps[0].response.body.text).toContain('"TradingSessionID":"MORNING","ApiKey":"***"');
    expect(JSON.stringify(steps[0].messages)).toContain('336=MORNING|9001=***|');
  });
});
