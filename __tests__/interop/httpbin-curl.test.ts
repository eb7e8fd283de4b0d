import { execFile } from 'node:child_process';
import { createSecureServer, createServer } from 'node:http2';
import { promisify } from 'node:util';
import { MUTUAL, PEM_FILES, wantingClients } from '../protocols/support/certificates.js';
import { listening } from '../protocols/support/servers.js';
import { runBundle } from './httpbin.js';

const describeConnection = ({ httpVersion, socket }, response) =>
  response.end(JSON.stringify({ httpVersion, client: socket.getPeerCertificate?.().subject.CN }));
const secure = await listening(
  createSecureServer({ ...wantingClients, allowHTTP1: true }, describeConnection),
  'https',
);
const cleartext = await listening(createServer(describeConnection));

const ODD = '{{ vars.odd }}';
const vars = { odd: 'it\'s "a" $HOME `id` !! \\ @f;type=x <é😀>\r\n\t\x1b[0m ##[x] %s' };
const post = (more) => ({ method: 'post', ...more });
const redirect = (status, more) => ({ url: `/redirect-to?url=/anything&status_code=${status}`, ...more });

const REQUESTS = {
  'a query': { url: "/anything/a'b[1]?x={a}", query: { odd: ODD, tag: ['a', 'b'] } },
  headers: { headers: { 'X-Empty': '', 'X-Tag': ['a', 'b'], 'X-Odd': 'it\'s "Zürich" $x \\', Accept: 'a/b' } },
  'an empty POST': post(),
  'an empty POST with a type': post({ headers: { 'Content-Type': 'a/b' } }),
  'a DELETE': { method: 'delete' },
  'a GET with a body': { method: 'get', json: [1] },
  json: { method: 'put', json: { odd: ODD, id: '{{ 9007199254740993 }}' } },
  text: post({ body: `@${ODD}` }),
  'text with NUL': post({ body: 'a\0b' }),
  'text in another charset': post({
    body: 'Zürich %s \\n\n',
    headers: { 'Content-Type': 'text/plain; charset=ISO-8859-1' },
  }),
  xml: post({ xml: '<a>{{ "\'<&" }}</a>\n' }),
  'xml in UTF-16': post({ xml: '<?xml version="1.0" encoding="UTF-16"?><a>é</a>' }),
  form: post({ form: { odd: ODD, tag: ['a', 'b'] } }),
  graphql: { graphql: { query: '{\n a\n}', variables: { odd: ODD } } },
  'graphql by GET': { method: 'get', graphql: { query: '{ a }', variables: { odd: ODD } } },
  'a file': post({ body_file: 'it\'s a "file",;.bin' }),
  'a binary response': post({ body: '{{ image.body }}' }),
  multipart: post({
    multipart: {
      odd: ODD,
      at: '@x',
      map: '{{ {a: 1} }}',
      upload: { file: 'it\'s a "file",;.bin' },
      named: { content: ODD, filename: 'a "b".txt' },
    },
  }),
  'multipart with bytes': post({ multipart: { text: 'a', image: '{{ image.body }}' } }),
  'multipart with no parts': post({ multipart: {} }),
  compression: { url: '/gzip', headers: { 'Accept-Encoding': 'gzip' } },
  'a 303 after a POST': redirect(303, post({ json: [1] })),
  'a 307 after a PUT': redirect(307, { method: 'put', json: [1] }),
  'a cookie on a redirect': { url: '/cookies/set?a=1', cookies: true },
  'a client certificate': { url: secure.url, tls: MUTUAL },
  'HTTP/2': { url: secure.url, tls: { cert: 'both.pem', insecure: true }, http2: true },
  'HTTP/2 without TLS': { url: cleartext.url, http2: true },
};

const OTHERS = {
  head: { method: 'head', url: '/get' },
  'a 303 after a DELETE': redirect(303, { method: 'delete' }),
  'a large body': post({ body: 'x'.repeat(70_000) }),
  secrets: post({
    auth: { bearer: '{{ secrets.WORD }}' },
    body: 'a {{ secrets.WORD }}',
    headers: { 'Content-Type': 'text/plain; charset=utf-16' },
  }),
};

// Every test expects a status that never comes, so that its command is printed.
const tasks = Object.entries({ ...REQUESTS, ...OTHERS }).map(([id, keys]) => ({ id, expect: 599, ...keys }));
const image = { id: 'image', single: false, url: '/image/png' };
const { tests, output, cwd } = await runBundle(
  JSON.stringify({ vars, defaults: { url: '/anything', cookies: false }, tasks: [image, ...tasks] }, null, 1),
  { files: { ...PEM_FILES, 'it\'s a "file",;.bin': Buffer.from([0, 255, 13, 10]) }, env: { WORD: 'open-sesame' } },
);
const stepOf = (name) => tests.find((test) => test.name === name).steps[0];
const replay = async (name) =>
  (await promisify(execFile)('bash', ['-c', stepOf(name).request.curl], { cwd, env: { PATH: process.env.PATH } }))
    .stdout;

/** What httpbin saw, less what each client adds of its own accord. */
function seen(text) {
  const { headers = {}, ...rest } = JSON.parse(text);
  for (const name of ['User-Agent', 'Connection']) delete headers[name];
  // curl keeps the type of a body that a redirect made it drop.
  if (rest.method === 'GET' && rest.data === '') delete headers['Content-Type'];
  if (headers['Content-Type']?.startsWith('multipart/')) {
    headers['Content-Type'] = headers['Content-Type'].split(';')[0];
    delete headers['Content-Length'];
  }
  return { ...rest, headers };
}

test.each(Object.keys(REQUESTS))('curl sends the same request for %s', async (name) => {
  const { request, response } = stepOf(name);
  expect(response.status).toBe(200);
  expect(request.curl).not.toContain('\n');
  expect(seen(await replay(name))).toEqual(seen(response.body.text));
});

test('the command that is printed is the one in the results', () => {
  expect(output).toContain(`${stepOf('a query').request.curl}\n`);
});

test('a HEAD does not wait for a body', async () => expect(await replay('head')).toMatch(/^HTTP\/1\.\d 200/));

test('curl does not take a DELETE to where the run sent a GET', async () => {
  expect(JSON.parse(stepOf('a 303 after a DELETE').response.body.text).method).toBe('GET');
  expect(await replay('a 303 after a DELETE')).toBe('');
});

test('a large body is left out, and secrets are masked', () => {
  expect(stepOf('a large body').request.curl).toMatch(/--data-binary @body {2}# its 70000 bytes are not shown$/);
  expect(stepOf('secrets').request.curl).toMatch(/^printf %s 'a \*\*\*' \| iconv .*'Authorization: (Bearer )?\*\*\*'/);
});
