import { fileURLToPath } from 'node:url';
import { failure, passing } from '../protocols/support/tasks.js';
import { folderWith } from '../support/folders.js';
import { findFreeAddress, startService } from './services.js';

const [url, peer] = [`http://${await findFreeAddress()}`, `http://${await findFreeAddress()}`];
await startService(
  'etcd',
  [
    `--data-dir=${folderWith()}`,
    `--listen-client-urls=${url}`,
    `--advertise-client-urls=${url}`,
    `--listen-peer-urls=${peer}`,
    `--initial-advertise-peer-urls=${peer}`,
    `--initial-cluster=default=${peer}`,
  ],
  async () => (await fetch(`${url}/v3/kv/range`, { method: 'POST', body: '{"key":"YQ=="}' })).ok,
  url,
);

const proto = fileURLToPath(new URL('node_modules/etcd3/proto/rpc.proto', import.meta.url));
const call = (id, method, more) => ({ id, type: 'grpc', method: `etcdserverpb.${method}`, proto, ...more });
const base64 = (text) => Buffer.from(text).toString('base64');
const [key, value] = [base64('name'), base64('Ada')];

test('a key is put under a lease, read and watched', async () => {
  const ID = '9007199254740993';
  const pair = { key, value, lease: ID };
  const { problems } = await passing({ url }, [
    call('grant', 'Lease/LeaseGrant', { message: { TTL: 600, ID }, extract: { lease: '$.ID' } }),
    call('put', 'KV/Put', {
      message: { key, value, lease: '{{ grant.lease }}' },
      extract: { revision: '$.header.revision' },
    }),
    call('range', 'KV/Range', {
      message: { key, revision: '{{ put.revision }}', sort_order: 1 },
      expect: { body: { kvs: [pair], count: '1', more: false } },
    }),
    call('watch', 'Watch/Watch', {
      messages: [{ create_request: { key, start_revision: '{{ put.revision }}' } }],
      events: 2,
      expect: { body: [{ created: true }, { events: [{ kv: pair }] }] },
    }),
    call('renew', 'Lease/LeaseKeepAlive', {
      messages: [{ ID: '{{ grant.lease }}' }],
      expect: { body: [{ ID, TTL: '600' }] },
    }),
    call('snapshot', 'Maintenance/Snapshot', { expect: { assert: ["body[-1].remainingBytes == '0'"] } }),
  ]);
  expect(problems).toEqual([]);
});

test('errors have their names', async () => {
  await passing({ url }, [
    call('empty', 'KV/Put', {
      expect: { status: 'INVALID_ARGUMENT', body: { message: 'etcdserver: key is not provided' } },
    }),
    call('future', 'KV/Range', { message: { key, revision: 99999 }, expect: 'OUT_OF_RANGE' }),
    call('unknown', 'Lease/LeaseRevoke', { message: { ID: 1 }, expect: 'NOT_FOUND' }),
  ]);
});

test('etcd offers no reflection', async () => {
  expect(await failure({ url }, call('put', 'KV/Put', { proto: undefined }))).toMatch(/does not offer reflection/);
});
