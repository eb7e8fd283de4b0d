import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { startSampleApi } from '../../src/sample-api/server.js';
import { answer, generateSuite } from '../blind-spots/generate.js';
import { compareWithTruth } from '../blind-spots/truth.js';
import { folderWith } from '../support/folders.js';
import { serve } from '../support/server.js';

const TEN_MINUTES = 600_000;
const SEEDS = Number(process.env.SEEDS ?? 40);

// The replaying server speaks neither WebSocket nor server-sent events.
const EXAMPLES = `authentication cases graphql keys lifecycle loops openapi order people pipedsl plugins polling rules
  schemas sessions setup snapshots times xml`.split(/\s+/);

/** A recorded answer fits only the same request, so each run must make up the same values. */
const FIXED_VALUES = `const start = Date.now();
export default { functions: {
  pipeline_uuid: () => '0b9f1c1e-5d0a-4c57-9d1e-3f6a2b7c8d90',
  uuid: () => '7c1d2e3f-4a5b-4c6d-8e7f-9a0b1c2d3e4f',
  now: (format) => ({ ms: start, unix: Math.floor(start / 1000) })[format] ?? new Date(start).toISOString(),
} };`;

test.each([...EXAMPLES.map((name) => `${name}.yaml`), 'templates.yaml.j2'])(
  'the levels of examples/%s are true',
  async (file) => {
    const cwd = folderWith({ '_plugins/fixed.mjs': FIXED_VALUES });
    cpSync(new URL('../../examples', import.meta.url), cwd, { recursive: true });
    const rewrite = (name, change) => writeFileSync(join(cwd, name), change(readFileSync(join(cwd, name), 'utf8')));
    rewrite('pipeproof.yaml', (text) => `${text}  - _plugins/fixed.mjs\n`);
    rewrite(file, (text) => text.replace('backoff: 1.5', 'backoff: 1'));
    const api = await startSampleApi(0);
    try {
      const { claimed, found } = await compareWithTruth(api.url, { cwd, paths: [file] }, { groupsUnchecked: true });
      // Only a new call of the plugin's rule could show that it checks the value.
      const withPluginRule = found['rules.yaml::with_a_plugin_rule'];
      if (withPluginRule?.['$.id'] === 'value') withPluginRule['$.id'] = 'presence';
      expect(claimed).toEqual(found);
    } finally {
      api.close();
    }
  },
  TEN_MINUTES,
);

const BLOG = `
setup: author()
teardown: assert(author.body.name == 'Grace')
tasks:
  - id: author
    method: post
    url: /users
    json: { name: Grace, address: { city: Arlington } }
    expect: 201
  - id: posts
    url: /posts?_embed=comments
    extract: { ids: '$[*].id' }
    expect:
      schema: { items: { required: [title], properties: { views: { type: integer } } } }
      assert: ['body[0].comments[0].text == "First"']
  - { id: post, params: [id], url: '/posts/{{ id }}', expect: { assert: [body.id == id] } }
  - { id: each_post, pipeline: '[posts.ids] * [post($1)]', assert: ['max(map(post.body, p => p.views)) < 100'] }
  - { id: write, single: false, method: post, url: /posts, json: { title: New, userId: '{{ author.body.id }}' } }
  - { id: read, single: false, url: '/posts/{{ write.body.id }}' }
  - { id: remove, single: false, method: delete, url: '/posts/{{ write.body.id }}' }
  - id: lifecycle
    pipeline: write() >> read() >> post(999, expect=404)
    assert: [read.body.title == write.body.title]
    finally: remove()
  - id: search
    cases: [{ tag: api, count: 2 }, { tag: ci, count: 1 }]
    url: /posts?q={{ case.tag }}
    expect: { assert: [len(body) == case.count, 'all(body, p => case.tag in p.tags)'] }
  - { id: profile, url: /profile, expect: { rules: { name: { type: string, required: true }, links: { type: dict } } } }
`;

test(
  'the levels of a suite for json-server are true',
  async () => {
    const jsonServer = createRequire(import.meta.url)('json-server');
    const app = jsonServer.create().use(
      jsonServer.router({
        users: [{ id: 1, name: 'Ada' }],
        posts: [
          { id: 1, title: 'One', views: 10, tags: ['api', 'ci'], userId: 1 },
          { id: 2, title: 'Two', views: 99, tags: ['api'], userId: 1, draft: true },
        ],
        comments: [{ id: 1, postId: 1, text: 'First' }],
        profile: { name: 'Blog', links: { home: '/', feed: null } },
      }),
    );
    const server = await new Promise((resolve) => {
      const listening = app.listen(0, '127.0.0.1', () => resolve(listening));
    });
    try {
      const cwd = folderWith({ 'pipelines/blog.yaml': BLOG });
      const { claimed, found, extraRequests } = await compareWithTruth(`http://127.0.0.1:${server.address().port}`, {
        cwd,
      });
      expect(claimed).toEqual(found);
      expect(extraRequests).toBe(0);
    } finally {
      server.close().closeAllConnections();
    }
  },
  TEN_MINUTES,
);

test.each(Array.from({ length: SEEDS }, (_, index) => index + 1))(
  'the levels of generated suite %i are true',
  async (seed) => {
    const { url } = await serve(answer);
    const cwd = folderWith({ 'pipelines/test.yaml': generateSuite(seed) });
    const { claimed, found } = await compareWithTruth(url, { cwd }, { strict: seed % 4 === 0 });
    expect({ suite: generateSuite(seed), ...claimed }).toEqual({ suite: generateSuite(seed), ...found });
  },
  TEN_MINUTES,
);
