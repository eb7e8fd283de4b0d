import { createHash, randomUUID } from 'node:crypto';
import { join } from 'node:path';
import { importSources } from '../../../src/cli/import/import-sources.js';
import { folderWith } from '../../support/folders.js';
import { importFiles, listComplaints } from '../../support/import-files.js';
import { serve } from '../../support/server.js';

const lines = (text) => text.trim().split(/\n\s*/);
const describeRequest = ({ method, url, text }) => `${method} ${url} ${text}`.trim();
const startEcho = () => serve(() => ({ ok: true }));

async function expectPass(project, options) {
  const result = await project.run(options);
  expect(listComplaints(result)).toEqual([]);
  expect(result.tests.length).toBeGreaterThan(0);
  return result;
}

describe('Hurl', () => {
  const DOCUMENT = `{"id": 7, "big": 9007199254740993, "price": 1.5, "name": "Ada", "digits": "10", "none": null, "yes": true,
    "tags": ["a", "b"], "empty": [], "blank": "", "map": {"a": 1}, "first name": "A\\\\d 'x'", "braces": "{{x}} \${y}",
    "users": [{"id": 1, "name": "root", "roles": ["admin", "dev"]}, {"id": 2, "name": "guest", "roles": []}],
    "at": "2020-02-03T04:05:06Z", "uuid": "01cc0f54-8885-4a1d-9121-ae5d316a33c5", "ip": "127.0.0.1", "ip6": "::1",
    "link": "/x?q=a+b%21&n=1", "inner": "{\\"n\\": 1}", "b64": "PDw/Pz8+Pg=="}`;
  const PAGES = {
    '/json': ['application/json', DOCUMENT],
    '/xml': ['application/xml', '<r xmlns="urn:r"><item id="1">tea</item><item id="2">jam</item></r>'],
    '/html': ['text/html', '<html><head><title>Shop</title></head><input name="csrf" value="t1"><ul><li>a<li>b</ul>'],
    '/bytes': ['application/octet-stream', Buffer.of(0, 255, 16, 32, 251)],
  };
  const DIGEST = createHash('sha256').update(PAGES['/bytes'][1]).digest('hex');

  // Each line is Hurl's verdict, and an assert.
  const VERDICTS = {
    '/json': String.raw`
      + jsonpath "$.id" == 7
      + jsonpath "$.id" == 7.0
      - jsonpath "$.id" == "7"
      - jsonpath "$.big" == 9007199254740992
      + jsonpath "$.name" != "Bob"
      - jsonpath "$.nosuch" != "Bob"
      + jsonpath "$.nosuch" not == "Bob"
      - jsonpath "$.name" not == "Ada"
      + jsonpath "$.none" == null
      + jsonpath "$.name" != null
      - jsonpath "$.nosuch" == null
      + jsonpath "$.none" exists
      - jsonpath "$.none" not exists
      + jsonpath "$.no.such.field" not exists
      + jsonpath "$.users[5].id" not exists
      + jsonpath "$['first name']" == "A\\d 'x'"
      + jsonpath "$.braces" == "\u{7b}{x}} $\u{7b}y}"
      + jsonpath "$.id" > 6
      + jsonpath "$.id" greaterThanOrEquals 7
      + jsonpath "$.id" not < 7
      - jsonpath "$.name" not < 7
      + jsonpath "$.digits" < "9"
      - jsonpath "$.id" < "9"
      + jsonpath "$.name" startsWith "A"
      + jsonpath "$.name" not endsWith "A"
      - jsonpath "$.id" startsWith "7"
      - jsonpath "$.id" not startsWith "8"
      + jsonpath "$.name" contains "d"
      + jsonpath "$.tags" contains "a"
      + jsonpath "$.tags" not contains "c"
      - jsonpath "$.map" contains "a"
      - jsonpath "$.map" not contains "b"
      - jsonpath "$.name" includes "d"
      + jsonpath "$.nosuch" not contains "a"
      + jsonpath "$.name" matches /^[[:upper:]]\w+$/
      + jsonpath "$.at" matches "^\\d{4}-"
      - jsonpath "$.id" matches /7/
      + jsonpath "$.name" not matches /\//
      + jsonpath "$.id" isInteger
      - jsonpath "$.price" isInteger
      - jsonpath "$.digits" isInteger
      + jsonpath "$.digits" not isInteger
      + jsonpath "$.price" isFloat
      + jsonpath "$.id" not isFloat
      + jsonpath "$.yes" isBoolean
      - jsonpath "$.none" isString
      + jsonpath "$.map" isCollection
      - jsonpath "$.map" isList
      + jsonpath "$" isObject
      + jsonpath "$.blank" isEmpty
      + jsonpath "$.map" not isEmpty
      - jsonpath "$.none" isEmpty
      - jsonpath "$.none" not isEmpty
      + jsonpath "$.at" isIsoDate
      - jsonpath "$.name" isIsoDate
      + jsonpath "$.uuid" isUuid
      + jsonpath "$.ip" isIpv4
      - jsonpath "$.ip" isIpv6
      + jsonpath "$.ip6" isIpv6
      + jsonpath "$.tags" count == 2
      + jsonpath "$.empty" count == 0
      - jsonpath "$.blank" count == 0
      - jsonpath "$.map" count == 1
      - jsonpath "$.nosuch" count not == 1
      + jsonpath "$.tags" nth -1 == "b"
      - jsonpath "$.name" nth 0 == "A"
      - jsonpath "$.tags" nth 2 != "a"
      + jsonpath "$.users[*].id" count == 2
      + jsonpath "$.users[*].id" contains 2
      + jsonpath "$.users[*].name" not contains "roo"
      - jsonpath "$.users[*].id" == 1
      + jsonpath "$.users[?(@.id == 1)].name" == "root"
      + jsonpath "$.users[?(@.id == 1)].name" nth 0 == "root"
      + jsonpath "$.users[?(@.id == 1)].name" startsWith "r"
      + jsonpath "$.users[?(@.id == 1)].name" != "guest"
      - jsonpath "$.users[?(@.id == 3)].name" != "guest"
      + jsonpath "$.users[?(@.id == 1)].roles" count == 2
      + jsonpath "$.users[?(@.id == 1)].roles" contains "dev"
      + jsonpath "$.users[?(@.id == 2)].roles" isEmpty
      + jsonpath "$.users[?(@.id == 3)]" count == 0
      + jsonpath "$.users[?(@.id == 3)]" not exists
      - jsonpath "$.users[?(@.id == 3)]" exists
      + jsonpath "$..password" not exists
      - jsonpath "$.users[*].name" isString
      + jsonpath "$.users[*].id" not isEmpty
      - jsonpath "$.empty[*].id" not isEmpty
      + jsonpath "$.digits" toInt == 10
      + jsonpath "$.id" toString == "7"
      + jsonpath "$.ip" split "." last toFloat == 1
      + jsonpath "$.name" replace "a" "<" htmlEscape == "Ad&lt;"
      + jsonpath "$.name" regex /A(.)/ == "d"
      + jsonpath "$.name" regex /Z(.)/ not exists
      - jsonpath "$.nosuch" regex /Z(.)/ not exists
      + jsonpath "$.link" urlQueryParam "q" == "a b!"
      + jsonpath "$.link" urlEncode startsWith "/x%3Fq"
      + jsonpath "$.inner" jsonpath "$.n" == 1
      + jsonpath "$.b64" base64Decode base64UrlSafeEncode == "PDw_Pz8-Pg"
      + jsonpath "$.b64" base64Decode == hex,3c3c3f3f3f3e3e;
      + jsonpath "$.at" toDate "%+" dateFormat "%Y-%m" == "2020-02"
      + jsonpath "$.at" toDate "%Y-%m-%dT%H:%M:%SZ" daysBeforeNow > 365
      + status < 300
      + url endsWith "/json"
      + duration < 100000
      + body contains "Ada"
      + regex "\"id\": (\\d+)" == "7"
      + header "Content-TYPE" == "application/json"
      + header "X-Nosuch" not exists
      - header "X-Nosuch" contains "a"
      + header "X-Fruit" count == 2
      + header "X-Fruit" nth 1 == "fig"
      + header "Set-Cookie" count == 2
      + cookie "sid" == "abc"
      + cookie "sid[HttpOnly]" exists
      - cookie "sid[Secure]" exists
      + cookie "sid[Secure]" not exists
      + cookie "sid[Expires]" daysAfterNow > 1
      + cookie "theme[Max-Age]" == 60
      + cookie "nosuch" not exists
      + redirects count == 0`,
    '/xml': String.raw`
      + xpath "string(//_:item[@id='2'])" == "jam"
      + xpath "count(//_:item)" == 2
      + xpath "//_:item" count == 2
      + xpath "//_:error" not exists
      - xpath "//_:error" exists
      - jsonpath "$.error" not exists`,
    '/html': String.raw`
      + xpath "string(//head/title)" == "Shop"
      + xpath "string(//input[@name='csrf']/@value)" == "t1"
      + xpath "normalize-space((//li)[2])" == "b"
      + xpath "//ul/li" count == 2
      - xpath "//div" exists
      - jsonpath "$" isString`,
    '/bytes': String.raw`
      + bytes count == 5
      + bytes == hex,00ff1020fb;
      + bytes startsWith hex,00;
      + bytes startsWith hex,00ff;
      + bytes startsWith base64,AP8Q;
      - bytes startsWith hex,00fe;
      + bytes == file,expected.bin;
      + sha256 == hex,${DIGEST};
      - sha256 == hex,00;`,
  };

  test.each(Object.keys(VERDICTS))('keeps the verdict of each assert on %s, with no warning', async (path) => {
    const { url } = await serve((_, response) => {
      response.setHeader('set-cookie', [
        'sid=abc; HttpOnly; Expires=Wed, 21 Oct 2099 07:28:00 GMT',
        'theme=x; Max-Age=60',
      ]);
      response.setHeader('x-fruit', ['plum', 'fig']).setHeader('content-type', PAGES[path][0]).end(PAGES[path][1]);
    });
    const cases = lines(VERDICTS[path]);
    const files = cases.map((line, index) => [
      `case${index}.hurl`,
      `# case ${index}\nGET ${url}${path}\nHTTP 200\n[Asserts]\n${line.slice(2)}\n`,
    ]);
    const project = await importFiles({ ...Object.fromEntries(files), 'expected.bin': PAGES['/bytes'][1] });
    expect(project.summary).toContain(`${cases.length} of ${cases.length} requests carried over whole`);
    const result = await project.run();
    const sign = { passed: '+', failed: '-' };
    expect(cases.map((line, index) => `${sign[result.statuses[`case ${index}`]]}${line.slice(1)}`)).toEqual(cases);
    expect(listComplaints({ ...result, failures: [] })).toEqual([]);
  });

  const SHOP = `
# Log in
POST {{host}}/login
{"user": "ada", "attempt": {{attempt}}}
HTTP 200
Content-Type: application/json
[Captures]
token: jsonpath "$.token" redact
[Asserts]
jsonpath "$.user.name" == "ada" # a comment
jsonpath "$.user.password" not exists

# Old address
GET {{host}}/old
Authorization: Bearer {{token}}
HTTP/1.1 302
Location: /orders

# Orders
GET {{host}}/old
Authorization: Bearer {{token}}
[Options]
location: true
HTTP 200
[Asserts]
redirects nth 0 location endsWith "/orders"
[1,2]
`;

  test('carries captures on, follows no redirect unless told to, and stops at the first failure', async () => {
    let user = { name: 'ada' };
    const { url, requests } = await serve((request, response) => {
      if (request.url === '/login') return { token: 't0k', user };
      if (request.url === '/old') return response.writeHead(302, { location: '/orders' }).end();
      return request.headers.authorization === 'Bearer t0k' ? [1, 2] : [];
    });
    const project = await importFiles({ 'shop.hurl': SHOP, 'vars.env': `host=${url}\nattempt=1\nOTHER=unread\n` });
    expect(project.yaml).toContain("- body.user.name == 'ada'\n");
    expect(project.yaml).toContain('- body.user.password is not defined\n');
    expect(project.yaml).toContain('secret: [token]');
    expect(project.yaml).not.toContain('unread');
    await expectPass(project);
    expect(requests.map(describeRequest)).toEqual([
      'POST /login {"user":"ada","attempt":1}',
      'GET /old',
      'GET /old',
      'GET /orders',
    ]);
    user = { name: 'ada', password: 'x' };
    expect(Object.values((await project.run()).statuses)).toEqual(['failed', 'skipped', 'skipped']);
    expect(requests).toHaveLength(5);
  });

  test('sends every kind of section and body', async () => {
    const { url, requests } = await startEcho();
    const entries = [
      'GET URL/a?x=1\\#2 # comment\n[Query]\nq: a b&c\n[Cookies]\nk: v\nl: w\n[BasicAuth]\nada: pw',
      'POST URL/b\n[FormParams]\na[0]: 1 + 1\nempty:',
      'POST URL/c\n[Multipart]\nnote: hi\nupload: file,data.txt; text/x-note',
      'POST URL/d\n<?xml version="1.0"?>\n<a b=">"><c/>{{no}}</a>',
      'POST URL/e\n[Options]\nvariable: n=2\nvariable: who="x {{n}}"\n```\n# {{who}}\\n\nGET /\n```',
      'POST URL/f\n`a\\tb`',
      'POST URL/g\nbase64,aGk=;',
      'POST URL/h\nfile,data.txt;',
      'POST URL/i\n```graphql\nquery Q($n: Int) { a }\nvariables {"n": {{n}}}\n```',
      'POST URL/j\n[Options]\nrepeat: 2\n[true, "a:b"]',
      'GET URL/k\n[Options]\nskip: true',
      'POST URL/l\n```raw\n{{n}}\n```',
    ];
    const source = entries.map((entry) => `${entry.replace('URL', url)}\nHTTP 200\n`).join('\n');
    await expectPass(await importFiles({ 'all.hurl': source, 'data.txt': 'data' }));
    expect(requests.map(describeRequest)).toEqual([
      expect.stringMatching(/^GET \/a\?x=1&q=a(%20|\+)b%26c$/),
      expect.stringMatching(/^POST \/b a%5B0%5D=1(%20|\+)%2B(%20|\+)1&empty=$/),
      expect.stringMatching(/name="note"\s+hi\s[^]*filename="data.txt"\s+Content-Type: text\/x-note\s+data/),
      'POST /d <?xml version="1.0"?>\n<a b=">"><c/>{{no}}</a>',
      'POST /e # x 2\\n\nGET /',
      'POST /f a\tb',
      'POST /g hi',
      'POST /h data',
      'POST /i {"query":"query Q($n: Int) { a }","variables":{"n":2}}',
      'POST /j [true,"a:b"]',
      'POST /j [true,"a:b"]',
      'POST /l {{n}}',
    ]);
    expect(requests[0].headers).toMatchObject({ cookie: 'k=v; l=w', authorization: 'Basic YWRhOnB3' });
    expect(requests[3].headers['content-type']).toBe('application/xml');
  });

  test.each([
    ['in a URL', 'GET URL/{{uid}}\nHTTP 200', 'uid'],
    ['in a body', 'POST URL/\n{"a": "{{uid}}"}\nHTTP 200', 'uid'],
    ['in an assert', 'GET URL/\nHTTP 200\n[Asserts]\nbody not contains "{{uid}}"', 'uid'],
    ['named like a credential', 'GET URL/\nX-Who: {{token}}\nHTTP 200', 'token'],
    ['that is captured only later', 'GET URL/{{uid}}\nHTTP 200\n[Captures]\nuid: jsonpath "$.ok"', 'uid'],
  ])('a variable %s that nothing sets fails before the request is sent', async (_, entry, name) => {
    const { url, requests } = await startEcho();
    const project = await importFiles({
      'a.hurl': `# First\nGET URL/first\n# Reader\n${entry}\n`.replaceAll('URL', url),
    });
    expect(project.summary).toContain('No source defines');
    const result = await project.run();
    expect(result.statuses.First).toBe('passed');
    expect(result.statuses.Reader).not.toBe('passed');
    expect(listComplaints(result).join()).toContain(`${name} is set in pipeproof.yaml or with --var`);
    expect(requests.map(describeRequest)).toEqual(['GET /first']);
    await expectPass(project, { vars: { [name]: 'u-17' } });
  });

  test('a variable that one environment lacks fails there', async () => {
    const { url, requests } = await startEcho();
    const project = await importFiles({
      'a.hurl': 'GET {{host}}/{{uid}}\nGET {{host}}/{{uid}}/b\nHTTP 200',
      'local.env': `host=${url}\nuid=5`,
      'qa.env': `host=${url}`,
    });
    expect(project.yaml.match(/needs: uid_is_set/g)).toHaveLength(1);
    expect((await project.run({ environment: 'qa' })).failures).not.toEqual([]);
    expect(requests).toEqual([]);
    await expectPass(project, { environment: 'local' });
  });

  test('a credential in an assert becomes a secret, and a message about one does not', async () => {
    const asserts = 'jsonpath "$.api_key" == "k-123456"\njsonpath "$.errors.password" == "is too short"';
    const { yaml } = await importFiles({ 'a.hurl': `GET http://127.0.0.1/\nHTTP 200\n[Asserts]\n${asserts}` });
    expect(yaml).toContain('body.api_key == secrets.API_KEY');
    expect(yaml).toContain('is too short');
  });

  test('lists what has no counterpart with its line, and what depends on it', async () => {
    const source = lines(`
      GET http://127.0.0.1/a
      [Options]
      unix-socket: service.sock
      HTTP 200
      [Captures]
      sum: md5
      [Asserts]
      xpath "//div[last()]/text()" exists
      bytes == file,../outside.bin;
      jsonpath "$.a" isFloat
      GET http://127.0.0.1/{{sum}}`);
    const { summary, yaml } = await importFiles({ 'a.hurl': source.join('\n') });
    for (const line of [3, 6, 8, 9]) expect(yaml).toContain(`a.hurl:${line}`);
    expect(summary).toMatch(/a\.hurl:10.*isFloat/);
    expect(summary).toContain('0 of 2 requests carried over whole');
  });
});

describe('.http', () => {
  test("VS Code's named requests, file variables, settings and system variables", async () => {
    const { url, requests } = await serve((request, response) => {
      response.setHeader('x-trace', 'tr1').setHeader('set-cookie', 'sid=s1');
      return { token: 'abc', items: [{ id: 4 }] };
    });
    const source = `@token = {{login.response.body.$.token}}
@page = 1

### Reads a request further down
GET {{host}}/items/{{login.response.body.$.items[*].id}}
    ?page={{page}}
    &q={{%query}} HTTP/1.1
# A comment
Authorization: Bearer {{token}}
X-Trace: {{login.response.headers.X-Trace}} {{login.response.cookies.sid.value}}

###
# @name login
post {{host}}/login
Authorization: Basic ada:{{$dotenv PASSWORD}}
Content-Type: application/x-www-form-urlencoded

a=1
# &c=3
&b={{version}}

###
@page = 2
curl {{host}}/curl?page={{page}} -d 'at={{$timestamp -1 d}}'

###
POST {{host}}/graphql
X-Request-Type: GraphQL

query Q($n: Int) {
  a
}

{"n": {{page}}}
`;
    const environments = { $shared: { old: 'v1', query: 'a&b' }, local: { host: url, version: '{{$shared old}}' } };
    const project = await importFiles(
      {
        'api.http': source,
        '.env': 'PASSWORD=hunter22\nOTHER=unread',
        '.vscode/settings.json': `{ // ours\n"rest-client.environmentVariables": ${JSON.stringify(environments)},\n}`,
      },
      { operands: ['api.http'] },
    );
    expect(project.yaml).not.toMatch(/hunter22|unread/);
    await expectPass(project);
    expect(requests.map(describeRequest)).toEqual([
      'POST /login a=1&b=v1',
      'GET /items/4?page=1&q=a%26b',
      expect.stringMatching(/^POST \/curl\?page=2 at=\d{10}$/),
      'POST /graphql {"query":"query Q($n: Int) {\\n  a\\n}","variables":{"n":2}}',
    ]);
    expect(requests[0].headers.authorization).toBe(`Basic ${btoa('ada:hunter22')}`);
    expect(requests[1].headers).toMatchObject({ authorization: 'Bearer abc', 'x-trace': 'tr1 s1' });
  });

  test('files, multipart and directives', async () => {
    const { url, requests } = await serve((request, response) =>
      request.url === '/old' ? response.writeHead(302, { location: '/new' }).end() : {},
    );
    const source = `POST {{host}}/a
Content-Type: application/json

<@ ./body.json

###
POST {{host}}/b
Content-Type: multipart/form-data; boundary=B

--B
Content-Disposition: form-data; name="who"

{{user.name}}
--B
Content-Disposition: form-data; name="upload"; filename="n.txt"

< ./data.txt
--B--

>> saved.json
###
// @no-redirect
// @timeout 5
{{host}}/old
X-Key: {{code}}

###
PUT /d
Host: ${new URL(url).host}

< data.txt
`;
    const project = await importFiles({
      'api.rest': source,
      'body.json': '{"who": "{{user.name}}"}',
      'data.txt': 'data',
      'http-client.env.json': JSON.stringify({ dev: { host: url, code: '', user: { name: 'Ada' } } }),
      'http-client.private.env.json': '{"dev": {"code": "s3cr3t-value"}}',
    });
    expect(project.yaml).not.toContain('s3cr3t');
    await expectPass(project, { environment: 'dev' });
    expect(requests.map(describeRequest)).toEqual([
      'POST /a {"who":"Ada"}',
      expect.stringMatching(/name="who"\s+Ada\r\n[^]*filename="n.txt"[^]*\r\ndata\r\n/),
      'GET /old',
      'PUT /d data',
    ]);
    expect(requests[2].headers['x-key']).toBe('s3cr3t-value');
  });

  test('files with no handler fail on a 500', async () => {
    const { url } = await serve((_, response) => response.writeHead(500).end());
    const { statuses } = await (await importFiles({ 'a.http': `GET ${url}/a` })).run();
    expect(statuses).toEqual({ 'GET /a': 'failed' });
  });

  test.each([
    ['WEBSOCKET ws://127.0.0.1/chat', 'a WEBSOCKET request is not imported'],
    ['GET http://127.0.0.1/{{$auth.token("main")}}', '$auth.token has no counterpart'],
    ['@a = {{$guid}}{{a}}\nGET http://127.0.0.1/{{a}}', 'defined by itself'],
    ['GET http://127.0.0.1/{{nosuch.response.body.$.id}}', 'no request of this file is named nosuch'],
    ['POST http://127.0.0.1/\n\n<@ ../outside.txt', 'outside the folder'],
    ['POST http://127.0.0.1/\n\n<@ .env', 'hidden'],
    ['GET http://127.0.0.1/\n\n> missing.js', 'missing.js is missing'],
    ['GET http://127.0.0.1/\n?? status == 200', "httpYac's assertions"],
    ['GET http://127.0.0.1/\n\n{{\n  test.status(200)\n}}', "httpYac's assertions and scripts"],
    ['GET http://127.0.0.1/\n\nHTTP/1.1 404 Not Found', 'written under the request'],
    ['curl http://127.0.0.1/\n\n> {% sign(response) %}', '"sign"'],
    ['curl http://127.0.0.1/\nverify', 'the command verify was left out'],
  ])('%j is left to do', async (source, reason) => {
    const { summary } = await importFiles({ 'a.http': source, '.env': 'A=1' });
    expect(summary).toContain(reason);
    expect(summary).toContain('0 of 1 request');
  });

  test("JetBrains' handlers keep their verdicts, and their globals outlive a file", async () => {
    let name = 'Ada';
    const { url, requests } = await serve(() => ({ token: 'abc', name }));
    const project = await importFiles({
      'a.http': `### Log in\nPOST ${url}/login\n\n> {% client.global.set("auth", response.body.token); %}\n`,
      'b.http': `### Me\n< {%\n request.variables.set("page", "2");\n%}\nGET ${url}/me?page={{page}}\nX-Auth: {{auth}}\n\n> check.js\n`,
      'check.js': 'client.test("named", () => client.assert(response.body.name === "Ada"));',
    });
    await expectPass(project);
    expect(requests[1]).toMatchObject({ url: '/me?page=2', headers: { 'x-auth': 'abc' } });
    name = 'Bob';
    expect((await project.run()).statuses).toEqual({ 'Log in': 'passed', Me: 'failed' });
  });
});

describe('HAR', () => {
  const toList = (map = {}) => Object.entries(map).map(([name, value]) => ({ name, value }));
  const record = (method, url, { headers, json, status = 200, answer = {}, type = 'application/json', sets } = {}) => ({
    request: {
      method,
      url,
      headers: toList(headers),
      postData: json && { mimeType: 'application/json', text: JSON.stringify(json) },
    },
    response: { status, headers: toList(sets), content: { mimeType: type, text: JSON.stringify(answer) } },
  });
  const toHar = (entries) => JSON.stringify({ log: { entries } }, null, 1);

  test('keeps API calls, and replays them with the tokens and ids of the day', async () => {
    const token = randomUUID();
    let orderStatus = 201;
    const { url, requests } = await serve((request, response) => {
      if (request.url === '/start') return response.writeHead(302, { location: '/login' }).end();
      response.setHeader('set-cookie', 'sid=new');
      response.statusCode = request.url === '/orders' ? orderStatus : 200;
      return { accessToken: token, id: 31 };
    });
    const headers = { ':path': '/', 'sec-ch-ua': 'x', cookie: 'sid=old; _ga=1', authorization: 'Bearer old-token-1' };
    const project = await importFiles({
      'session.har': toHar([
        record('GET', `${url}/`, { type: 'text/html' }),
        record('GET', `${url}/app.js`, { type: 'text/javascript' }),
        record('GET', `${url}/logo`, { type: 'image/png' }),
        record('POST', `${url}/cdn-cgi/rum`),
        record('OPTIONS', `${url}/orders`, { headers: { 'Access-Control-Request-Method': 'POST' } }),
        record('GET', `${url}/start`, { status: 302, sets: { location: '/login' } }),
        record('GET', `${url}/login`, { answer: { accessToken: 'old-token-1' }, sets: { 'set-cookie': 'sid=old' } }),
        record('POST', `${url}/orders`, { headers, json: { count: 7 }, status: 201, answer: { id: 7 } }),
        record('PUT', `${url}/orders/7/pages/7?limit=7`, { headers, json: { orderId: 7, count: 7 } }),
        record('GET', `${url}/cached`, { headers: { 'If-None-Match': '"1"' }, status: 304 }),
        record('GET', `${url}/blocked`, { status: 0 }),
      ]),
    });
    expect(project.summary).toContain(
      'left out 1 page, 2 assets, 1 tracker call, 1 preflight, 1 unanswered request, 7 browser headers',
    );
    expect(project.summary).toMatch(/session\.har:\d{3}.*no recorded response set: _ga\./);
    await expectPass(project);
    expect(requests.map(describeRequest)).toEqual([
      'GET /start',
      'GET /login',
      'POST /orders {"count":7}',
      'PUT /orders/31/pages/7?limit=7 {"orderId":31,"count":7}',
      'GET /cached',
    ]);
    expect(requests[3].headers).toMatchObject({ authorization: `Bearer ${token}`, cookie: 'sid=new' });
    orderStatus = 200;
    expect((await project.run()).statuses['POST /orders']).toBe('failed');
  });

  test('a page or GraphQL errors in place of the recorded data fail, though the status is the same', async () => {
    let answer = ['application/json', '{"data": {"me": 2}}'];
    const { url } = await serve((_, response) => response.setHeader('content-type', answer[0]).end(answer[1]));
    const sets = { 'Content-Type': 'application/json' };
    const project = await importFiles({
      'a.har': toHar([
        record('GET', `${url}/me`, { sets }),
        record('POST', `${url}/graphql`, { sets, json: { query: '{ me }' }, answer: { data: { me: 1 } } }),
      ]),
    });
    await expectPass(project);
    answer = ['application/json', '{"data": null, "errors": [{"message": "down"}]}'];
    expect(Object.values((await project.run()).statuses)).toEqual(['passed', 'failed']);
    answer = ['text/html', '<h1>Sign in</h1>'];
    expect(Object.values((await project.run()).statuses)).toEqual(['failed', 'failed']);
  });

  test('a recorded 500 is not expected', async () => {
    const project = await importFiles({ 'a.har': toHar([record('GET', 'http://127.0.0.1/a', { status: 500 })]) });
    expect(project.yaml).not.toContain('expect');
    expect(project.summary).toContain('the service answered 500');
  });

  test('an upload that the browser did not record is left to do', async () => {
    const entry = record('POST', 'http://127.0.0.1/files');
    entry.request.postData = {
      mimeType: 'multipart/form-data; boundary=B',
      params: [{ name: 'f', fileName: 'a.png' }],
    };
    expect((await importFiles({ 'a.har': toHar([entry]) })).summary).toContain('lacks the content of a.png');
  });
});

// The interop suite compares many more commands with curl itself.
describe('curl', () => {
  const importCommand = (input) => importFiles({}, { operands: ['-'], input });

  test.each([
    [
      'bash',
      String.raw`curl 'URL/a?b=%20' \
  -H 'content-type: application/json' -b 'k=v' \
  --data-raw $'{"a":"it\'s 5% \u00e9 & \\"x\\"\\n"}' ;`,
    ],
    [
      "Chrome's cmd",
      String.raw`curl ^"URL/a?b=^%^20^" ^
  -H ^"content-type: application/json^" -b ^"k=v^" ^
  --data-raw ^"^{^\^"a^\^":^\^"it's 5^% ^é ^& ^\^\^\^"x^\^\^\^"^\^\n^\^"^}^" &`,
    ],
    [
      "Firefox's cmd",
      String.raw`curl "URL/a?b="%"20" -X POST -H "Content-Type: application/json" -H "Cookie: k=v" -H "Connection: keep-alive" --data-raw "{""a"":""it's 5"%" é & \\""x\\""\n""}"`.replaceAll(
        '\\\\""',
        '\\\\\\"',
      ),
    ],
  ])('reads a command as copied for %s', async (_, command) => {
    const { url, requests } = await startEcho();
    await expectPass(await importCommand(command.replace('URL', url)));
    expect(requests.map(describeRequest)).toEqual([String.raw`POST /a?b=%20 {"a":"it's 5% é & \"x\"\n"}`]);
    expect(requests[0].headers.cookie).toBe('k=v');
  });

  test('reads several commands, with their variables', async () => {
    const { url, requests } = await startEcho();
    const project = await importCommand(
      `API=${url}\ncurl -sSXPUT $API/a#top -d a=1 -d b=2 | jq .\n# next\ncurl 'data:image/png;base64,AA==' ;\ncurl -G "$API/b" -d "who=$WHO" > out.json\n`,
    );
    await expectPass(project, { env: { WHO: 'ada' } });
    expect(requests.map(describeRequest)).toEqual(['PUT /a a=1&b=2', 'GET /b?who=ada']);
  });

  test('reads a script that logs in, and has a default for its address', async () => {
    const { url, requests } = await serve(() => ({ user: { token: 't0k' } }));
    const project = await importCommand(
      [
        `BASE="\${BASE:-${url}}"`,
        'TOKEN=$(curl -s $BASE/login -d a=1 | jq -r .user.token)',
        'if true; then echo next; fi',
        'curl -f $BASE/me -H "Authorization: Bearer $TOKEN" | jq -c . || exit 1',
      ].join('\n'),
    );
    expect(project.summary).toContain('2 of 2 requests');
    await expectPass(project);
    expect(requests.map(describeRequest)).toEqual(['POST /login a=1', 'GET /me']);
    expect(requests[1].headers.authorization).toBe('Bearer t0k');
  });

  test.each([
    ['if curl -f URL; then exit 1; fi', 'part of the script\'s "if"'],
    ['for i in 1 2; do\n  curl URL$i\ndone', 'part of the script\'s "for"'],
    ['! curl -f URL', 'expects it to fail'],
    ['code=$(curl -w "%{http_code}" URL)\n[ "$code" = 404 ]', 'checks the outcome with "["'],
    ['test "$(curl URL)" = ok', 'goes on to use its output'],
  ])('the request in %j is counted, and left to do', async (script, reason) => {
    const { summary } = await importCommand(script.replace('URL', 'http://127.0.0.1/'));
    expect(summary).toContain(reason);
    expect(summary).toContain('0 of 1 request');
  });

  test.each([
    ['--resolve a:1:127.0.0.1', "curl's --resolve has no counterpart"],
    ['--nosuch value', "curl's --nosuch has no counterpart"],
    ['-d "$(date)"', 'worked out by the shell'],
    ['-d @-', 'standard input'],
    ['-u ada', 'not both written out'],
    ['| grep -q ok', 'piped to grep'],
    ['| jq -er .ok', 'piped to jq'],
    ['| python3 check.py', 'piped to python3'],
    ['> out.json\ngrep -q ok out.json', 'checks the outcome with "grep"'],
    ['-f && exit 1', 'checks the outcome with "exit"'],
  ])('%s is left to do', async (rest, reason) => {
    const { summary } = await importCommand(`curl http://127.0.0.1/ ${rest}`);
    expect(summary).toContain(reason);
    expect(summary).toContain('0 of 1 request');
  });
});

test('the command says what could pass without testing the service that was meant', async () => {
  const { summary } = await importFiles({
    'a.hurl': 'GET http://127.0.0.1:1/a\nGET http://127.0.0.1:1/b\nHTTP 200\nGET http://ada:hun@ter22@127.0.0.1:2/c',
    'b.curl': 'curl http://127.0.0.1:1/users/$ID',
  });
  expect(summary).toContain('2 tests would pass on any response');
  expect(summary).toContain('--base-url does not change the URLs that start with: http://127.0.0.1:2\n');
  expect(summary).toContain('empty if not set: ID\n');
});

test('the command names a workflow that would not run, and an --out that is a file', async () => {
  const cwd = folderWith({
    '.git/HEAD': '',
    'a.hurl': 'GET http://127.0.0.1/',
    'tests/b.hurl': 'GET http://127.0.0.1/',
  });
  const importInto = (out) => importSources({ operands: ['tests'], cwd, folder: join(cwd, out) });
  const summary = await importInto('api');
  expect(summary).toContain('to .github/workflows, with "working-directory: api"');
  expect(await importInto('.')).not.toContain('working-directory');
  await expect(importInto('a.hurl')).rejects.toThrow('a.hurl is not a folder');
});

const POSTMAN = JSON.stringify({ item: [{ name: 'A', request: 'http://127.0.0.1/{{id}}' }] });

test('in a folder, a data file that is named after no collection is listed and not used', async () => {
  const { summary, yaml } = await importFiles({
    'a.postman_collection.json': POSTMAN,
    'a.postman_data.csv': 'id\nown',
    'b.postman_collection.json': POSTMAN,
    'other.postman_data.csv': 'id\nstray',
  });
  expect(summary).toContain('other.postman_data.csv:1: this data file is named after no collection');
  expect(yaml).toContain('own');
  expect(yaml).not.toContain('stray');
});

test.each(['id;name\n1;Ada', 'id\tname\n1\tAda', 'sep=,\nid,name\n1,Ada', 'Users\nid,name\n1,Ada'])(
  'the data file %j is refused, as its columns would be lost',
  async (text) => {
    const imported = importFiles({ 'a.json': POSTMAN, 'a.csv': text }, { operands: ['a.json', 'a.csv'] });
    await expect(imported).rejects.toThrow('a.csv:1: the first line must name the columns');
  },
);

test.each([
  ['b.har', '{"log": {', 'b.har:1: the JSON is cut off. It is not skipped, since its checks would be lost'],
  ['b.json', '{"info": {"schema": "https://schema.getpostman.com/json/collection/"}}\0', 'b.json is not a text file'],
])('a damaged %s in a folder is not skipped', async (name, text, message) => {
  await expect(importFiles({ 'a.hurl': 'GET http://127.0.0.1/', [name]: text })).rejects.toThrow(message);
});

test.each([
  ['a.hurl', 'GET http://127.0.0.1\nHTTP 200\n[Assert]\n', 'a.hurl:3: a response has no section [Assert]'],
  [
    'a.hurl',
    'GET http://127.0.0.1\nHTTP 200\n[Asserts]\njsonpath "$.a" is 1',
    'a.hurl:4: expected a filter or a predicate',
  ],
  ['a.hurl', 'GET http://127.0.0.1\nHTTP 200\n[Asserts]\nbody == "a\n', 'a.hurl:4: expected a closing "'],
  ['a.hurl', 'POST http://127.0.0.1\n{"a": [1}\nHTTP 200', 'a.hurl:2: expected more of the JSON'],
  ['a.hurl', 'POST http://127.0.0.1\n<a>\nHTTP 200', 'a.hurl:2: the XML that starts here is not closed'],
  ['a.hurl', 'GET http://127.0.0.1\nHTTP ok', 'a.hurl:2: expected a status'],
  ['a.http', '\nnot a request', 'a.http:2: expected a request'],
  ['a.http', 'POST http://127.0.0.1\n{"a": 1}', 'a.http:2: expected a header, or an empty line'],
  ['a.http', 'GET http://127.0.0.1\n\n> {%\nclient.log(1)', 'a.http:3: the script that starts here is not closed'],
  ['a.har', '{"log": {\n"entries": [\n{"request"', 'a.har:3: the JSON is cut off'],
  ['a.har', '{"log": {\n"entries": [1,\n]}}', 'a.har:2: not valid JSON'],
  ['a.har', '{"log": {"entries": [\n{"request": {"url": 1}}]}}', 'a.har:2: entry 1 needs a request'],
  ['a.txt', "curl http://127.0.0.1 \\\n -d 'a", "a.txt:2: the quote ' that opens here is not closed"],
  ['a.txt', '\ncurl -s', 'a.txt:2: the curl command has no URL'],
  ['a.txt', 'curl http://127.0.0.1 -H', 'a.txt:1: --header needs a value'],
])('a damaged %s names its place: %j', async (name, text, message) => {
  await expect(importFiles({ [name]: text }, { operands: [name] })).rejects.toThrow(message);
});
