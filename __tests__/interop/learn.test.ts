import { cpSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { startSampleApi } from '../../src/sample-api/server.js';
import { createProject } from '../support/learn.js';
import { PROMETHEUS_SUITE, startPrometheus } from './prometheus.js';
import { findFreeAddress, startService } from './services.js';

const TWO_MINUTES = 120_000;
const SEEDS = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

function expectSound({ faults, score, unchecked }) {
  expect(faults).toEqual([]);
  expect(score > 95 ? [] : unchecked).toEqual([]);
}

test(
  'examples/ passes after learn, and scores above 95',
  async () => {
    const [first, second] = await Promise.all([startSampleApi(0), startSampleApi(0)]);
    try {
      const project = createProject({}, first.url);
      cpSync(new URL('../../examples', import.meta.url), project.cwd, { recursive: true });
      const { text } = await project.learn();
      // As the message says.
      const template = project.read('templates.yaml.j2');
      const advised = Array.from(text.matchAll(/add "(schema: \S+)" under/g), ([, line]) => line);
      const finished = template.replace(/^ +expect:\n/gm, (line) => `${line}      ${advised.shift()}\n`);
      writeFileSync(join(project.cwd, 'templates.yaml.j2'), finished);
      const after = await project.run({ baseUrl: second.url });
      expectSound(after);
    } finally {
      first.close();
      second.close();
    }
  },
  TWO_MINUTES,
);

function createBlog(seed) {
  let state = seed * 7919 + 13;
  const random = () => (state = (state * 48271) % 2147483647) / 2147483647;
  const pick = (items) => items[Math.floor(random() * items.length)];
  const times = (count, create) => Array.from({ length: count }, (_, index) => create(index + 1));
  const word = () => pick(['oak', 'elm', 'ash', 'fir', 'yew', 'box']);
  return {
    users: times(4, (id) => ({ id, name: word(), address: { city: word(), zip: pick([1010, 2020]) } })),
    posts: times(pick([8, 30]), (id) => ({
      id,
      userId: pick([1, 2, 3, 4]),
      title: word(),
      rating: pick([3, 4, 4.5]),
      tags: times(pick([0, 1, 2]), word),
      publishedAt: pick([null, new Date(Math.floor(random() * 2e12)).toISOString()]),
      votes: Object.fromEntries(times(pick([1, 2]), () => [word(), pick([1, 2])])),
      ...(random() < 0.4 && { draft: true }),
    })),
    comments: times(12, (id) => ({ id, postId: pick([1, 2, 3]), text: word() })),
  };
}

const BLOG = `
tasks:
  - { id: posts, url: /posts }
  - { id: post, url: /posts/1?_embed=comments }
  - { id: user, url: /users/2 }
  - { id: comments, url: /comments?_limit=3 }
  - { id: write, single: false, method: post, url: /posts, json: { title: New, userId: 1 }, expect: 201 }
  - { id: read, params: [id], url: '/posts/{{ id }}' }
  - { id: lifecycle, pipeline: 'write() >> read(write.body.id) >> read(1) >> read(999, expect=404)' }
`;

test(
  'a suite for json-server passes on other data, and scores above 95',
  async () => {
    const jsonServer = createRequire(import.meta.url)('json-server');
    const router = jsonServer.router(createBlog(0));
    const app = jsonServer.create().use(router);
    const server = await new Promise((resolve) => {
      const listening = app.listen(0, '127.0.0.1', () => resolve(listening));
    });
    try {
      const project = createProject(BLOG, `http://127.0.0.1:${server.address().port}`);
      await project.learn();
      for (const seed of SEEDS) {
        router.db.setState(createBlog(seed));
        const after = await project.run();
        expectSound(after);
      }
    } finally {
      server.close().closeAllConnections();
    }
  },
  TWO_MINUTES,
);

test(
  'a suite for FastAPI passes on other data, and scores above 95',
  async () => {
    const baseUrl = `http://${await findFreeAddress()}`;
    const script = fileURLToPath(new URL('fastapi-shop.py', import.meta.url));
    const isReady = async () => (await fetch(`${baseUrl}/report`)).ok;
    await startService('/usr/bin/python3', [script, new URL(baseUrl).port], isReady, baseUrl);
    const deploy = (change, seed) => fetch(`${baseUrl}/deploy/${change}/${seed}`, { method: 'PUT' });
    const suite = `tasks:
      - { id: products, url: /products }
      - { id: product, url: /products/1 }
      - { id: report, url: /report }`;
    for (const [learnedSeed, isLenient] of [
      [0, false],
      [11, false],
      [0, true],
    ]) {
      await deploy('none', learnedSeed);
      const project = createProject(suite, baseUrl);
      await project.learn({ isLenient });
      for (const seed of SEEDS) {
        await deploy('none', seed);
        const after = await project.run();
        expectSound(after);
      }
      const removals = isLenient ? [] : ['remove', 'remove-in-map', 'rename', 'null'];
      for (const change of ['retype', 'retype-in-map', 'null-body', 'format', ...removals]) {
        await deploy(change, 1);
        expect([change, (await project.run()).faults]).not.toEqual([change, []]);
      }
    }
  },
  TWO_MINUTES,
);

test(
  'a suite for Prometheus passes on another server, and scores above 95',
  async () => {
    const otherJobs = { shop: { team: 'sales', zone: 'north' }, billing: { tier: 'gold' } };
    const urls = await Promise.all([startPrometheus({ self: {} }), startPrometheus(otherJobs)]);
    for (const [learnedUrl, otherUrl] of [urls, urls.toReversed()]) {
      const project = createProject(PROMETHEUS_SUITE, learnedUrl);
      // A target's labels look like fields, and differ between the servers.
      await project.learn({ isLenient: true });
      for (const baseUrl of [learnedUrl, otherUrl]) {
        const after = await project.run({ baseUrl });
        expectSound(after);
      }
    }
  },
  TWO_MINUTES,
);
