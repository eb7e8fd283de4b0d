import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { proxyServer } from '../protocols/support/servers.js';
import { httpbin, runBundle } from './httpbin.js';

async function allPass(yaml, options) {
  const { code, output, tests } = await runBundle(yaml, options);
  expect(output).not.toContain('FAIL');
  expect([code, new Set(tests.map(({ status }) => status))]).toEqual([0, new Set(['passed'])]);
}

const ODD = String.raw`vars: { odd: "a b&c#d+e \"é\" \\ <%20>\n" }`;

test('requests arrive as written', () =>
  allPass(
    `${ODD}
defaults: { url: /anything, method: post }
tasks:
  - id: query
    url: /anything/a%20b?first={{ vars.odd }}
    query: { second: '{{ vars.odd }}', tag: [a, b] }
    expect: { body: { args: { first: '{{ vars.odd }}', second: '{{ vars.odd }}', tag: [a, b] } } }
  - id: methods
    cases: [{ method: GET }, { method: PUT }, { method: PATCH }, { method: DELETE }]
    method: '{{ case.method }}'
    expect: { body: { method: '{{ case.method }}' } }
  - id: headers
    headers: { X-Tag: [a, b], X-City: Zürich }
    expect: { body: { headers: { X-Tag: 'a,b', X-City: Zürich, User-Agent: pipeproof } } }
  - id: json
    json: { odd: '{{ vars.odd }}', id: 9007199254740993 }
    expect: { body: { json: { odd: '{{ vars.odd }}', id: 9007199254740993 } } }
  - id: json_text
    body: '{"odd": "{{ vars.odd }}", "id": {{ json.body.json.id }} }'
    expect: { assert: [body.json == json.body.json] }
  - id: form
    form: { odd: '{{ vars.odd }}', tag: [a, b] }
    expect: { body: { form: { odd: '{{ vars.odd }}', tag: [a, b] } } }
  - id: multipart
    multipart: { odd: '{{ vars.odd }}', upload: { file: my data.bin } }
    expect: { body: { form: { odd: '{{ vars.odd }}' }, files: { upload: 'data:application/octet-stream;base64,AP8=' } } }
  - id: xml
    xml: <a>{{ vars.odd }}</a>
    expect: { assert: ["xpath(body.data, '/a') == vars.odd"] }
  - id: file
    body_file: my data.bin
    expect: { body: { data: 'data:application/octet-stream;base64,AP8=' } }
`,
    { files: { 'my data.bin': Buffer.from([0, 255]) } },
  ));

test('responses are decoded', async () => {
  const png = Buffer.from(await (await fetch(`${httpbin}/image/png`)).arrayBuffer());
  await allPass(`
tasks:
  - { id: gzip, url: /gzip, expect: { body: { gzipped: true } } }
  - { id: deflate, url: /deflate, expect: { body: { deflated: true } } }
  - { id: brotli, url: /brotli, expect: { body: { brotli: true } } }
  - { id: head, url: /gzip, method: head, expect: { body: null, headers: { content-encoding: gzip } } }
  - { id: none, url: /status/204, expect: { status: 204, body: null } }
  - { id: cached, url: /etag/a, headers: { If-None-Match: a }, expect: { status: 304, body: null } }
  - { id: utf8, url: /base64/Wm_Dqw==, expect: { body: Zoë } }
  - { id: xml, url: /xml, expect: { assert: ["xpath(body, 'count(//slide)') == 2"] } }
  - { id: chunked, url: '/stream-bytes/50000?chunk_size=100', expect: { assert: [len(body) == 50000] } }
  - { id: range, url: /range/26, headers: { Range: bytes=1-3 }, expect: { status: 206, body: bcd } }
  - { id: repeated, url: '/response-headers?X-A=1&X-A=2', expect: { headers: { x-a: '1, 2' } } }
  - { id: teapot, url: /status/418, expect: 418 }
  - id: image
    url: /image/png
    expect: { assert: ["sha256(body) == '${createHash('sha256').update(png).digest('hex')}'"] }
`);
});

test('redirects, cookies and credentials behave as in a browser', () =>
  allPass(`
defaults: { auth: { bearer: a-long-token } }
tasks:
  - { id: relative, url: /relative-redirect/10, expect: { body: { headers: { Authorization: Bearer a-long-token } } } }
  - { id: absolute, url: /absolute-redirect/2, expect: { body: { url: '${httpbin}/get' } } }
  - { id: unfollowed, url: /redirect/1, follow_redirects: false, expect: 302 }
  - id: elsewhere
    url: /redirect-to
    query: { url: '${httpbin.replace('127.0.0.1', 'localhost')}/headers' }
    expect: { assert: [body.headers.Host is defined, body.headers.Authorization is not defined] }
  - id: after_a_post
    cases: [{ status: 303, method: GET, json: null }, { status: 307, method: POST, json: [1] }, { status: 308, method: POST, json: [1] }]
    method: post
    url: /redirect-to?url=/anything&status_code={{ case.status }}
    json: [1]
    expect: { body: { method: '{{ case.method }}', json: '{{ case.json }}' } }
  - { id: set, url: '/cookies/set?a=1&b=2', expect: { body: { cookies: { a: '1', b: '2' } } } }
  - { id: delete, url: '/cookies/delete?a', expect: { assert: ["body.cookies == {b: '2'}"] } }
  - { id: basic, url: /basic-auth/ada/a:b, auth: { basic: { user: ada, password: 'a:b' } }, expect: 200 }
  - { id: wrong, url: /basic-auth/ada/right, auth: { basic: { user: ada, password: wrong } }, expect: 401 }
`));

test('it is reached through a proxy', async () => {
  const proxy = await proxyServer();
  await allPass('tasks: [{ id: a, url: /gzip, expect: { body: { gzipped: true } } }]', {
    env: { HTTP_PROXY: proxy.url },
  });
  expect(proxy.seen).toEqual([`GET ${httpbin}/gzip`]);
});

test('each fault fails its own test at its own line, and the process ends', async () => {
  const { code, tests, stderr } = await runBundle(
    `tasks:
  - { id: slow, url: /delay/10, timeout: 500ms }
  - { id: drip, url: '/drip?duration=600&numbytes=6000&delay=0', timeout: 1 }
  - { id: loop, url: /redirect/11 }
  - { id: large, url: /bytes/100000 }
  - { id: broken, url: /status/503 }
  - { id: not_a_stream, type: sse, url: /html }
  - { id: not_a_socket, type: websocket, url: /get }
  - { id: not_http2, url: /get, http2: true }
  - { id: fine, url: /get }`,
    { args: ['--max-response-size', '50KB'] },
  );
  const failures = tests.flatMap(({ steps }) => steps[0].checks.filter(({ passed }) => !passed));
  expect(failures.map(({ location, message }) => `${location.line}: ${message}`)).toEqual(
    [
      /^2: timed out after 500 ms, waiting for a response/,
      /^3: timed out after 1 s, waiting for the end of the body/,
      /^4: still redirected after 10 redirects/,
      /^5: the response is larger than/,
      /^6: expected a status below 400, found 503/,
      /^7: expected an uncompressed text\/event-stream, found text\/html/,
      /^8: expected a (WebSocket handshake|status below 400)/,
      /^9: 127\.0\.0\.1:\d+ (does not speak this version of HTTP|(closed|reset) the connection)/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect([code, tests.at(-1).status, stderr]).toEqual([1, 'passed', '']);
});

test('a secret that it echoes, in any encoding, is in no output', async () => {
  const { code, output, cwd } = await runBundle(
    `defaults: { method: post, url: '/anything?q={{ secrets.WORD }}', expect: 500 }
tasks:
  - { id: json, json: ['{{ secrets.WORD }}'], auth: { basic: { user: ada, password: '{{ secrets.WORD }}' } } }
  - { id: form, form: { a: '{{ secrets.WORD }}' }, headers: { X-A: '{{ secrets.WORD }}' } }
  - { id: multipart, multipart: { a: '{{ secrets.WORD }}' } }
  - { id: xml, xml: '<a>{{ secrets.WORD }}</a>' }`,
    { env: { WORD: 'open "sesame" & é/4711' }, args: ['--verbose'] },
  );
  const folder = join(cwd, 'pipeproof-report');
  const texts = [output, ...readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))];
  expect([code, texts.length]).toEqual([1, 5]);
  expect(texts.flatMap((text) => text.match(/.{0,40}sesame.{0,40}/g) ?? [])).toEqual([]);
});
