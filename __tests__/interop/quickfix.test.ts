import { execFile } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { authority, forServer } from '../protocols/support/certificates.js';
import { readExample } from '../protocols/support/fix.js';
import { failure, passing } from '../protocols/support/tasks.js';
import { folderWith } from '../support/folders.js';
import { run } from '../support/run.js';
import { findFreeAddress, startService } from './services.js';

const VERSIONS = ['FIX.4.2', 'FIX.4.4', 'FIXT.1.1'];
const folder = folderWith({
  'broker.xml': readExample('broker.xml'),
  'server.pem': forServer.cert,
  'server.key': forServer.key,
});
const program = join(folder, 'acceptor');
const source = fileURLToPath(new URL('quickfix-acceptor.cpp', import.meta.url));
const libraries = ['-lquickfix', '-lssl', '-lcrypto', '-lpthread'];
await promisify(execFile)('g++', ['-std=c++14', '-O0', '-w', '-DHAVE_SSL=1', source, '-o', program, ...libraries]);

async function startAcceptor(scheme) {
  const address = await findFreeAddress();
  const settings = join(folder, `${scheme}.cfg`);
  const lines = [
    '[DEFAULT]',
    'ConnectionType=acceptor',
    `SocketAcceptPort=${address.split(':')[1]}`,
    'SocketNodelay=Y',
    'StartTime=00:00:00',
    'EndTime=00:00:00',
    'SenderCompID=BROKER',
    'TargetCompID=CLIENT',
    'DefaultApplVerID=FIX.5.0SP2',
    'UseDataDictionary=N',
    `ServerCertificateFile=${join(folder, 'server.pem')}`,
    `ServerCertificateKeyFile=${join(folder, 'server.key')}`,
    '[SESSION]\nBeginString=FIX.4.2',
    `[SESSION]\nBeginString=FIX.4.4\nUseDataDictionary=Y\nDataDictionary=${join(folder, 'broker.xml')}`,
    '[SESSION]\nBeginString=FIXT.1.1',
  ];
  writeFileSync(settings, `${lines.join('\n')}\n`);
  await startService(program, scheme === 'tls' ? [settings, 'tls'] : [settings], () => true, address);
  return `${scheme}://${address}`;
}

const [url, tlsUrl] = [await startAcceptor('tcp'), await startAcceptor('tls')];
const order = (symbol, more) => ({ send: { 35: 'D', 11: symbol, 55: symbol, ...more } });
const report = (symbol, more) => ({ receive: { 35: 8, 37: `order-${symbol}`, ...more } });
const session = { type: 'fix', url, version: 'FIX.4.4', sender: 'CLIENT', target: 'BROKER' };
const typesSent = ({ steps }) =>
  steps[0].messages.filter(({ direction }) => direction === 'sent').map(({ text }) => /\|35=(\w)/.exec(text)[1]);

describe.each(VERSIONS)('%s', (version) => {
  const task = (messages, more) => ({ ...session, version, messages, ...more });

  test('an order is answered, over TCP and over TLS', async () => {
    const messages = [order('ACME', { 44: '10.50', 58: 'zażółć' }), report('ACME', { 44: '10.50', 58: 'zażółć' })];
    const tasks = [task(messages), task(messages, { url: tlsUrl, tls: { ca: 'ca.pem' } })];
    await passing(undefined, tasks, { files: { 'ca.pem': authority.cert } });
  });

  test('a Reject after the last send fails the step', async () => {
    expect(await failure(undefined, task([order('UNKNOWN')]))).toMatch(/Reject for message 2 .*373=5.*at tag 55/);
  });

  test('a wrong password gets a Logout', async () => {
    const message = await failure(undefined, task([order('ACME')], { logon: { 554: 'guess-1234' } }));
    expect(message).toMatch(/answered the Logon with a Logout: .*wrong password/);
  });

  test('a gap in its numbers is filled', async () => {
    const result = await passing(undefined, task([order('SKIP'), report('SKIP'), order('ACME'), report('ACME')]));
    expect(typesSent(result)).toContain('2');
  });

  test('what it asks for again is sent again', async () => {
    const result = await passing(undefined, task([order('FORGET'), order('ACME'), report('FORGET'), report('ACME')]));
    expect(typesSent(result).filter((type) => type === 'D')).toHaveLength(4);
  });
});

test('the example passes', async () => {
  const { faults, problems } = await run(
    { 'pipelines/orders.yaml': readExample('orders.yaml'), 'pipelines/broker.xml': readExample('broker.xml') },
    { env: { FIX_URL: url, FIX_PASSWORD: 'open-sesame' } },
  );
  expect([faults, problems]).toEqual([[], []]);
});

test('a data field keeps its separator', async () => {
  await passing(undefined, { ...session, messages: [order('A', { 355: 'a\x01b' }), report('A', { 355: 'a\x01b' })] });
});

test('a BusinessMessageReject fails the step, unless it is expected', async () => {
  const task = { ...session, version: 'FIX.4.2', messages: [{ send: { 35: 'F', 11: 'a' } }] };
  expect(await failure(undefined, task)).toContain('380=3 (unsupported type of message)');
  await passing(undefined, { ...task, messages: [...task.messages, { receive: { 35: 'j', 380: 3 } }] });
});

test('an unknown sender is hung up on', async () => {
  expect(await failure(undefined, { ...session, sender: 'NOBODY' })).toContain('without answering the Logon');
});

test.each([url, tlsUrl])('a fan-out shares the one session', async (url) => {
  const messages = [order('{{ symbol }}'), report('{{ symbol }}')];
  const place = { ...session, url, id: 'place', params: ['symbol'], messages };
  const tasks = [place, { pipeline: '[range(1, 21, 1)] * [place($1)]' }];
  await passing(undefined, tasks, { defaults: { tls: { insecure: true } } });
});

test('without a reset, a session goes on, and old messages can be asked for', async () => {
  const again = [{ send: { 35: 2, 7: 2, 16: 2 } }, report('OLD', { 43: 'Y' })];
  await passing(undefined, [
    { ...session, id: 'first', messages: [order('OLD'), report('OLD')] },
    { ...session, needs: 'first', logon: { 141: 'N' }, messages: again },
  ]);
});

test('heartbeats keep an idle session alive', async () => {
  const messages = [...Array(3).fill({ receive: { 35: 0 } }), order('ACME'), report('ACME')];
  expect(typesSent(await passing(undefined, { ...session, logon: { 108: 1 }, messages }))).toContain('0');
});
