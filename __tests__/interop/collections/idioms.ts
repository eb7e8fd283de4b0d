// Everyday checks, each with the responses on which Newman or Bruno's CLI fails it. The interop
// suite holds these tables to those tools, and the unit suite holds the imported project to them.
import { createHash, createHmac } from 'node:crypto';

const items = [
  { sku: 'A', qty: 1 },
  { sku: 'B', qty: 2 },
];
const BODY = { id: 7, name: 'Ada', price: 9.5, tags: ['a', 'b'], items, owner: { role: 'admin' }, text: '{{x}}' };
const EXPIRES = 'Expires=Wed, 21 Oct 2099 07:28:00 GMT';

const RESPONSES = {
  ok: {},
  changed: { body: { id: '7', name: '', price: null, tags: [], items: [{ sku: 'A', qty: 0 }], owner: { role: 0 } } },
  refused: { status: 404, body: { error: 'no' }, headers: { 'x-count': '0' } },
  html: { status: 500, text: '<p>Oops</p>', headers: { 'content-type': 'text/html' } },
  login: { headers: { 'set-cookie': [`sid=abc; Path=/; ${EXPIRES}; HttpOnly`, 'theme=dark; Path=/'] } },
  logout: { headers: { 'set-cookie': 'sid=deleted; Path=/; Expires=Thu, 01 Jan 1970 00:00:00 GMT' } },
};

export function answerIdiom({ url }, response) {
  const { status = 200, body = BODY, text = JSON.stringify(body), headers } = RESPONSES[url.split(/[/?]/)[1]];
  response.writeHead(status, { 'content-type': 'application/json', 'x-count': '5', ...headers });
  response.end(text);
}

const sha256 = createHash('sha256').update('Ada').digest('hex');
const hmac = createHmac('sha256', 'key').update('Ada').digest('base64');

// A check, and the responses that it gets in turn. It fails on those with a "!".
const POSTMAN = [
  ['pm.response.to.be.ok', 'ok !refused'],
  ['pm.response.to.be.clientError; pm.response.to.be.notFound', '!ok refused !html'],
  ['pm.response.to.not.be.error', 'ok !refused !html'],
  ["pm.response.to.have.status('OK')", 'ok !refused'],
  ['pm.response.to.be.json; pm.response.to.be.withBody', 'ok !html'],
  ['pm.response.to.not.be.json', '!ok html'],
  ["pm.response.to.have.header('X-Count', '5')", 'ok !refused'],
  ['pm.response.to.have.body(/Oops/)', '!ok html'],
  ["pm.response.to.have.jsonBody('owner.role', 'admin')", 'ok !changed !html'],
  ["pm.response.to.not.have.jsonBody('id', 8)", '!ok refused'],
  ["pm.response.to.have.jsonSchema({ properties: { price: { type: 'number', nullable: true } } })", 'ok !changed'],
  ['pm.expect(() => pm.response.json()).to.not.throw()', 'ok !html'],
  ["pm.expect(pm.cookies.get('sid')).to.eql('abc')", '!ok login ok !logout !ok'],
  ["pm.expect(pm.cookies.has('sid')).to.be.false", 'ok !login !ok logout ok'],
  ["tests.a = postman.getResponseCookie('sid').value === 'abc'", 'login ok !logout'],
  [`pm.expect(CryptoJS.SHA256(json.name).toString()).to.eql('${sha256}')`, 'ok !changed'],
  [`pm.expect(CryptoJS.HmacSHA256(json.name, 'key').toString(CryptoJS.enc.Base64)).to.eql('${hmac}')`, 'ok !changed'],
  ["pm.expect(CryptoJS.enc.Base64.stringify(CryptoJS.enc.Utf8.parse(json.name))).to.eql('QWRh')", 'ok !changed'],
  ["pm.expect(CryptoJS.enc.Base64.parse('QWRh').toString(CryptoJS.enc.Utf8)).to.eql(json.name)", 'ok !changed'],
  ['if (json.tags) pm.expect(json.name).to.be.ok', 'ok !changed refused'],
  ["pm.expect(json.name).to.include('A').and.oneOf(['d', 'x'])", 'ok !changed'],
  ['_.forEach(json.owner, (value, key) => { pm.expect(value, key).to.be.ok })', 'ok !changed'],
  ["pm.expect(_.includes(json.owner, 'admin')).to.be.false", '!ok changed'],
  ["pm.expect(require('lodash').sumBy(json.items, 'qty')).to.eql(3)", 'ok !changed'],
  ["pm.expect(_.sortBy(json.items, (item) => -item.qty)[0].sku).to.eql('B')", 'ok !changed'],
  ['pm.expect(json.items.some((item) => item.stock.count < 0)).to.be.false', '!ok'],
  ['pm.expect(Math.max(...json.items.map((item) => item.qty))).to.eql(2)', 'ok !changed'],
  ["pm.expect(json.price.toFixed(2)).to.eql('9.50')", 'ok !changed'],
  ["pm.expect('$' + (json.price / -100).toFixed(3)).to.eql('$-0.095')", 'ok !changed'],
  ["pm.expect(String(json.id).padStart(3, '0') + json.tags).to.eql('007a,b')", 'ok !changed'],
  ["pm.expect(pm.request.url.getPath() + pm.request.url.query.get('page')).to.eql('/ok2')", 'ok !changed'],
  ["pm.expect(pm.info.requestName).to.include('ok'); pm.expect(pm.info.iteration).to.eql(0)", 'ok !changed'],
  ["pm.expect(json.name).to.eql(pm.collectionVariables.get('who'))", 'ok !changed'],
  ["pm.expect(json.name).to.eql(pm.environment.get('who'))", '!ok'],
  ["pm.variables.set('a', '{{who}}'); pm.expect(pm.variables.replaceIn('{{a}}')).to.eql(json.name)", 'ok !changed'],
  ["pm.expect(json).to.include({ text: '{{x}}' }).and.not.have.property('{{x}}')", 'ok !changed'],
  ["pm.expect(json.text).to.eql(pm.variables.replaceIn('{{x}}'))", 'ok !changed'],
];

const BRUNO = [
  ['res.status: in 200, 404', 'ok refused !html'],
  ['res.status: between 200, 299', 'ok !refused'],
  ['res.body.id: eq 7', 'ok !changed !refused'],
  ['res.body.id: eq "7"', '!ok changed'],
  ['res.body.id: neq 7', '!ok changed refused'],
  ['res.body.price: gte 9.5', 'ok !changed'],
  ['res.body.name: {{who}}', 'ok !changed'],
  ['res.body.name: notIn Ada, Bo', '!ok changed'],
  ['res.body.name: matches ^A', 'ok !changed'],
  ['res.body.name: endsWith da', 'ok !changed !refused'],
  ['res.body.name: isNotEmpty', 'ok !changed !refused'],
  ['res.body.name: isTruthy', '!ok'],
  ['res.body.price: isNull', '!ok changed !refused'],
  ['res.body.price: isDefined', 'ok changed !refused'],
  ['res.body.id: isNumber', 'ok !changed'],
  ['res.body.tags: length 2', 'ok !changed !refused'],
  ['res.body.tags: notContains a', '!ok changed !refused'],
  ['res.body: isJson', 'ok !html'],
  ['res.headers["x-count"]: eq 5', '!ok'],
  ["expect(res.headers['set-cookie'][0]).to.include('HttpOnly')", '!ok login !logout'],
  ["expect(res.getHeader('set-cookie')).to.have.lengthOf(2)", '!ok login !logout'],
  ["expect('a' + bru.getVar('unset')).to.equal('aundefined')", 'ok'],
  ["expect(req.getName()).to.include('ok')", 'ok !changed'],
  ["expect([bru.getFolderVar('level'), bru.getRequestVar('level')]).to.eql(['folder', 'request'])", 'ok'],
  ["expect(bru.getFolderVar('who')).to.equal('Ada')", '!ok'],
];

const listRequests = (table) =>
  table.flatMap(([check, responses], row) =>
    responses.split(' ').map((word, turn) => {
      const response = word.replace('!', '');
      return { check, response, name: `check ${row} turn ${turn} ${response}`, fails: word !== response };
    }),
  );

const listFailing = (table) => listRequests(table).flatMap(({ name, fails }) => (fails ? [name] : []));

function postmanFiles(url) {
  const item = listRequests(POSTMAN).map(({ check, response, name }) => {
    const parse = /\bjson[.)]/.test(check) ? 'const json = pm.response.json();' : '';
    const exec = `pm.test('check', () => { ${parse} ${check} })`;
    return { name, request: `${url}/${response}?page=2`, event: [{ listen: 'test', script: { exec } }] };
  });
  const info = { name: 'Idioms', schema: 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json' };
  return {
    'collection.json': JSON.stringify({ info, item, variable: [{ key: 'who', value: 'Ada' }] }),
    'environment.json': JSON.stringify({ name: 'local', values: [{ key: 'unused', value: 'a' }] }),
  };
}

function brunoFiles(url) {
  const requests = listRequests(BRUNO).map(({ check, response, name }, index) => [
    `folder/${index}.bru`,
    [
      `meta {\n  name: ${name}\n  type: http\n  seq: ${index + 1}\n}`,
      `get {\n  url: ${url}/${response}\n}`,
      'vars:pre-request {\n  level: request\n}',
      check.startsWith('res') ? `assert {\n  ${check}\n}` : `tests {\n  test('check', () => { ${check} });\n}`,
    ].join('\n\n'),
  ]);
  return {
    'bruno.json': JSON.stringify({ version: '1', name: 'Idioms', type: 'collection' }),
    'environments/local.bru': 'vars {\n  who: Ada\n}\n',
    'folder/folder.bru': 'vars:pre-request {\n  level: folder\n}\n',
    ...Object.fromEntries(requests),
  };
}

export const IDIOMS = [
  { tool: 'Postman', createFiles: postmanFiles, failing: listFailing(POSTMAN) },
  { tool: 'Bruno', createFiles: brunoFiles, failing: listFailing(BRUNO) },
];
