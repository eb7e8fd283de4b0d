import { execFile, execFileSync } from 'node:child_process';
import { randomUUID } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { folderWith } from '../support/folders.js';
import { importFiles, listComplaints } from '../support/import-files.js';
import { serve } from '../support/server.js';

const { chromium } = createRequire(import.meta.url)('playwright-core');

describe('an imported curl command sends what curl sends', () => {
  const FILES = { 'note.txt': 'line 1\nline & 2\n', 'body.json': '{"a":1}', 'blob.bin': Buffer.of(0, 255, 13, 10) };
  const COMMANDS = String.raw`
    curl URL/a#fragment
    curl 'URL/a?q=a%20b&r=[1]&s' -g
    curl 'URL/a?filter\[x\]=1'
    curl -sSLkXPATCH URL/a -HX-One:1 -H 'X-Two:  two words' -H 'X-Empty;' -A agent -e http://127.0.0.1/from
    curl -I URL/a
    curl URL/a -r 0-9 -H 'X-Twice: 1' -H 'X-Twice: 2'
    curl URL/a -d a=1 --data 'b=x%26y' --data-raw @c=3
    curl URL/a -d ''
    curl URL/a -d '{"sent":"as a form"}'
    curl URL/a -d @note.txt
    curl URL/a --data-binary @blob.bin
    curl URL/a -H 'Content-Type: application/json' -d @body.json
    curl URL/a --data-urlencode 'q=a b&c' --data-urlencode note@note.txt
    curl URL/a --data-urlencode '=é (!)' -d raw
    curl -G 'URL/a?x=1' -d y=2 --data-urlencode 'z=a/b'
    curl -G URL/a --data-urlencode 'z=a/b'
    curl URL/a --url-query 'k=a&b'
    curl URL/a --json '{"n":12345678901234567890,' --json '"price":1.50}'
    curl URL/a -H 'Content-Type: text/plain' --data-raw $'it\'s\t\x41\101\303\251\\ {{x}} {% y %}\r\n'
    curl URL/a -H 'Content-Type: application/octet-stream' --data-binary $'\xff\xfe\x01'
    curl URL/a -H "Content-Type: text/plain" -d "a \"b\" \$c \\ \d"'e'\ f
    curl URL/a -H 'Content-Type: multipart/form-data; boundary=B' --data-raw $'--B\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n--B--\r\n'
    curl URL/a -F a=1 -F 'b=@note.txt' -F 'c=@blob.bin;type=image/png;filename=c.png' -F 'd=<note.txt' --form-string 'e=@x;y'
    curl URL/a -F 'a="x;y"' -F 'b={"n":1};type=application/json' -F 'c=@"note.txt"'
    curl URL/dir/ -T blob.bin -H 'Content-Type: application/octet-stream'
    curl URL/a -u 'ada:pass:word'
    curl URL/a --oauth2-bearer abcdef
    curl URL/a -b 'a=1; b=2'
    curl URL/a/../b --path-as-is
    curl URL/redirect
    curl -L URL/redirect
    curl URL/a URL/b --next URL/c -d n=1 ; curl --url URL/d`;

  /** Each client has its own name, boundary and way to write a space in a form. */
  function normalize({ method, url, headers: all, bytes }) {
    const headers = { ...all };
    for (const name of ['connection', 'content-length', 'expect']) delete headers[name];
    if (/^(curl|pipeproof)/.test(headers['user-agent'])) delete headers['user-agent'];
    const boundary = /boundary=(.+)/.exec(headers['content-type'] ?? '')?.[1] ?? 'no boundary';
    if (headers['content-type']) headers['content-type'] = headers['content-type'].replace(boundary, 'B');
    const body = bytes.toString('latin1').replaceAll(boundary, 'B').replaceAll('%20', '+');
    return { method, url: url.replace(/%[\da-f]{2}/g, (escape) => escape.toUpperCase()), headers, body };
  }

  test.each(COMMANDS.trim().split(/\n\s*/))('%s', async (written) => {
    const { url, requests } = await serve((request, response) =>
      request.url === '/redirect' ? response.writeHead(302, { location: '/a' }).end() : {},
    );
    const command = written.replaceAll('URL/', `${url}/`);
    await promisify(execFile)('bash', ['--norc', '-c', command], {
      cwd: folderWith(FILES),
      env: { PATH: process.env.PATH },
    });
    const expected = requests.splice(0).map(normalize);
    const project = await importFiles({ ...FILES, 'command.txt': command }, { operands: ['command.txt'] });
    expect(listComplaints(await project.run())).toEqual([]);
    expect(requests.map(normalize)).toEqual(expected);
  });
});

test('a session that Chromium recorded is replayed after every token and id has changed', async () => {
  const SCRIPT = `
    const csrf = decodeURIComponent(document.cookie.match(/XSRF=([^;]+)/)[1]);
    const call = (method, path, body, token) => fetch(API + path, {
      method,
      headers: { 'content-type': 'application/json', ...(token && { authorization: 'Bearer ' + token }) },
      body: body && JSON.stringify(body),
    }).then((response) => response.json());
    const { token } = await (await fetch('/token', { method: 'POST', headers: { 'x-xsrf-token': csrf } })).json();
    const { data } = await call('POST', '/v1/orders', { item: 'tea' }, token);
    await call('POST', '/v1/payments', { orderId: data.id }, token);
    await call('GET', '/v1/orders/' + data.id + '?fields=item', undefined, token);
    document.title = 'done';`;
  const createState = (order) => ({
    form: randomUUID(),
    sid: randomUUID(),
    xsrf: `${randomUUID()}=`,
    token: randomUUID(),
    order,
  });
  let state = createState(1);
  let isBroken = false;

  const api = await serve(({ method, url, headers, text }, response) => {
    response
      .setHeader('access-control-allow-origin', '*')
      .setHeader('access-control-allow-headers', 'authorization, content-type');
    if (method === 'OPTIONS') return response.writeHead(204).end();
    const isKnown =
      url === '/v1/orders' || url === `/v1/orders/${state.order}?fields=item` || text === `{"orderId":${state.order}}`;
    response.statusCode = headers.authorization !== `Bearer ${state.token}` ? 401 : isKnown ? 200 : 404;
    if (isBroken && url === '/v1/payments') response.statusCode = 202;
    return url === '/v1/orders' ? { data: { id: state.order } } : {};
  });
  const site = await serve(({ url, headers, text }, response) => {
    const send = (type, body) => response.setHeader('content-type', type).end(body);
    const isSignedIn = headers.cookie?.includes(`sid=${state.sid}`);
    if (url === '/') {
      return send(
        'text/html',
        `<link rel=stylesheet href=/a.css><form method=post action=/sign-in><input type=hidden name=csrf value="${state.form}"><input name=user value=ada><button>Go</button></form>`,
      );
    }
    if (url === '/a.css') return send('text/css', 'a {}');
    if (url === '/app.js') return send('text/javascript', `const API = '${api.url}';${SCRIPT}`);
    if (url === '/sign-in' && text === `csrf=${state.form}&user=ada`) {
      const cookies = [`sid=${state.sid}; HttpOnly`, `XSRF=${encodeURIComponent(state.xsrf)}`];
      return response.writeHead(302, { location: '/home', 'set-cookie': cookies }).end();
    }
    if (url === '/home' && isSignedIn) return send('text/html', '<script type=module src=/app.js></script>');
    if (url === '/token' && isSignedIn && headers['x-xsrf-token'] === state.xsrf) return { token: state.token };
    return response.writeHead(403).end();
  });

  const path = join(folderWith(), 'session.har');
  const executablePath = execFileSync('which', ['chromium'], { encoding: 'utf8' }).trim();
  const browser = await chromium.launch({ executablePath });
  try {
    const context = await browser.newContext({ recordHar: { path } });
    const page = await context.newPage();
    await page.goto(site.url, { waitUntil: 'networkidle' });
    await page.click('button');
    await page.waitForFunction('document.title === "done"');
    await context.close();
  } finally {
    await browser.close();
  }

  const project = await importFiles({ 'session.har': readFileSync(path) });
  expect(project.summary).toMatch(/left out \d assets.* browser headers/);
  for (const old of [state.form, state.sid, state.xsrf, state.token]) expect(project.yaml).not.toContain(old);
  state = createState(52);
  const result = await project.run();
  expect(listComplaints(result)).toEqual([]);
  expect(Object.keys(result.statuses)).toEqual([
    'GET /',
    'POST /sign-in',
    'POST /token',
    'POST /v1/orders',
    'POST /v1/payments',
    'GET /v1/orders/{order_id}',
  ]);
  isBroken = true;
  expect((await project.run()).statuses['POST /v1/payments']).toBe('failed');
}, 90_000);
