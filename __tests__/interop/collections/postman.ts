const SCHEMA = 'https://schema.getpostman.com/json/collection/v2.1.0/collection.json';

const events = ({ before, test }) =>
  Object.entries({ prerequest: before, test }).flatMap(([listen, code]) =>
    code ? [{ listen, script: { type: 'text/javascript', exec: code.split('\n') } }] : [],
  );

function request(name, method, url, { before, test, protocolProfileBehavior, ...fields } = {}) {
  const full = typeof url === 'string' ? `{{baseUrl}}${url}` : { host: ['{{baseUrl}}'], ...url };
  return { name, event: events({ before, test }), protocolProfileBehavior, request: { method, url: full, ...fields } };
}

const raw = (text, language) => ({ mode: 'raw', raw: text, options: language && { raw: { language } } });
const pairs = (map) => Object.entries(map).map(([key, value]) => ({ key, value }));
const auth = (type, fields = {}) => ({ type, [type]: pairs(fields) });

const toFiles = (collection, variables) => ({
  'collection.json': JSON.stringify(collection, null, 2),
  'environment.json': JSON.stringify({ name: 'local', values: pairs(variables) }),
});

const ACCOUNT = [
  request('Log in with a wrong password', 'POST', '/login', {
    body: raw('{"user": "{{user}}", "password": "guess"}', 'json'),
    test: `tests['is refused'] = responseCode.code === 401;
tests['says why'] = responseBody.has('wrong password');`,
  }),
  request('Log in', 'POST', '/login', {
    body: { mode: 'urlencoded', urlencoded: pairs({ user: '{{user}}', password: '{{password}}' }) },
    test: `pm.test('Status code is 200', function () { pm.response.to.have.status(200); });
const { token, user } = pm.response.json();
pm.test('is an editor', () => {
  pm.expect(user.name).to.eql(pm.environment.get('user'));
  pm.expect(user.roles).to.include('editor');
});
pm.environment.set('token', token);`,
  }),
];

const CATALOGUE = [
  request('Session', 'GET', '/me', { test: `pm.test('ok', () => pm.response.to.be.ok);` }),
  request('All books', 'GET', '/books', {
    test: `var books = pm.response.json();
pm.test('is a list', function () { pm.expect(books).to.be.an('array').that.is.not.empty; });
pm.test('every book is whole', function () {
  books.forEach(function (book) {
    pm.expect(book).to.have.property('title').that.is.a('string');
    pm.expect(book.tags).to.be.an('array');
  });
});
pm.collectionVariables.set('authorId', books[0].authorId);`,
  }),
  request(
    'Books of an author',
    'GET',
    { path: ['books'], query: [...pairs({ authorId: '{{authorId}}' }), { key: 'id', value: '9', disabled: true }] },
    {
      test: `pm.test('only hers', () => {
  const authorId = pm.collectionVariables.get('authorId');
  pm.expect(pm.response.json().every((book) => book.authorId === authorId)).to.be.true;
});`,
    },
  ),
  request('Newest first', 'GET', '/books?_sort=year&_order=desc', {
    test: `pm.test('order', () => pm.expect(pm.response.json().map((book) => book.id)).to.eql([2, 3, 1]));`,
  }),
  request('First page', 'GET', '/books?_page=1&_limit=2', {
    test: `pm.test('two of three', () => {
  pm.expect(pm.response.json()).to.have.lengthOf(2);
  pm.expect(pm.response.headers.get('X-Total-Count')).to.equal('3');
});`,
  }),
  request(
    'One book',
    'GET',
    { path: ['books', ':id'], variable: pairs({ id: '1' }) },
    {
      test: `const schema = {
  type: 'object',
  required: ['id', 'title'],
  properties: { year: { type: 'integer' }, inStock: { type: 'boolean' } },
};
pm.test('has the schema', () => pm.response.to.have.jsonSchema(schema));`,
    },
  ),
  request('Loose comparisons', 'GET', '/books/3', {
    test: `var data = JSON.parse(responseBody);
tests['year'] = data.year == 1826;
if (data.inStock) { tests['has tags'] = data.hasOwnProperty('tags'); }`,
  }),
  request('Nothing is checked', 'GET', '/missing'),
];

const EDITING = [
  request('Add without a token', 'POST', '/authors', {
    auth: { type: 'noauth' },
    body: raw('{"name": "Nobody"}', 'json'),
    test: `pm.test('is refused', () => pm.expect(pm.response.code).to.be.oneOf([401, 403]));`,
  }),
  request('Add a book', 'POST', '/books', {
    before: `pm.variables.set('title', 'Mathilda ' + Date.now());`,
    body: raw(
      '{\n  // The id is given.\n  "title": "{{title}}", "authorId": {{authorId}}, "year": {{year}}\n}',
      'json',
    ),
    test: `pm.test('is created', () => pm.response.to.have.status(201));
pm.test('is echoed', () => {
  const book = pm.response.json();
  pm.expect(book.title).to.equal(pm.variables.get('title'));
  pm.collectionVariables.set('bookId', book.id);
});`,
  }),
  request('Change it', 'PATCH', '/books/{{bookId}}', {
    body: raw('{"year": 1959}', 'json'),
    test: `pm.test('succeeds', () => pm.response.to.be.success);`,
  }),
  request('Read it back', 'GET', '/books/{{bookId}}', {
    test: `pm.test('has changed', () => pm.expect(pm.response.json()).to.include({ year: 1959, authorId: 1 }));`,
  }),
];

const CLEANING = [
  request('Delete it', 'DELETE', '/books/{{bookId}}', {
    test: `pm.test('200', () => pm.response.to.have.status(200));`,
  }),
  request('It is gone', 'GET', '/books/{{bookId}}', { test: `pm.test('404', () => pm.response.to.be.notFound);` }),
];

export const libraryFiles = (baseUrl) =>
  toFiles(
    {
      info: { name: 'Library', schema: SCHEMA },
      variable: pairs({ year: '1820', user: 'hidden by the environment' }),
      event: events({
        test: `pm.test('is JSON', () => pm.expect(pm.response.headers.get('Content-Type')).to.include('json'));`,
      }),
      item: [
        { name: 'Account', item: ACCOUNT },
        { name: 'Catalogue', item: CATALOGUE },
        {
          name: 'Editing',
          auth: auth('bearer', { token: '{{token}}' }),
          item: [...EDITING, { name: 'Cleaning up', item: CLEANING }],
        },
      ],
    },
    { baseUrl, user: 'ada', password: 'difference-engine' },
  );

const WIRE = [
  request('literal URL', 'GET', '/a b/é/%20/[x],@:?q=a b&r=a%20b&s=a+b&t=x/y:z,@&flag&empty=&list[]=1#fragment'),
  request('values in a URL', 'GET', '/{{path}}/{{words}}?{{pair}}&w={{words}}&e={{email}}'),
  request('URL in parts', 'GET', {
    raw: '{{baseUrl}}/ignored',
    path: ['users', ':id.json', ':name', ''],
    query: [...pairs({ 'a=b': 'c&d#e', none: null, empty: '', number: 5 }), { key: 'off', value: '1', disabled: true }],
    variable: pairs({ id: '7', name: '{{words}}' }),
  }),
  request('dots', 'GET', '/a/../b/./c'),
  request('undefined variable', 'GET', '/x?a={{nowhere}}', { header: pairs({ 'X-A': '{{nowhere}}' }) }),
  request('nested values', 'GET', '/{{nested}}'),
  request('headers', 'GET', '/headers', {
    header: [
      ...pairs({
        'X-Number': 5,
        'X-Empty': '',
        'X-Twice': 'a',
        'X-{{name}}': '{{words}}',
        Accept: 'text/csv',
        '': 'x',
      }),
      { key: 'X-Twice', value: 'b' },
      { key: 'X-Off', value: '1', disabled: true },
    ],
  }),
  request('headers as text', 'GET', '/headers', { header: 'X-A: 1\nX-B: http://b' }),
  request('JSON', 'POST', '/json', {
    body: raw('{"url": "http://a/*b*/", /* c */ "n": {{number}}, "s": "{{words}}", "o": {{object}}} // d', 'json'),
  }),
  request('JSON by its header', 'POST', '/json', {
    header: pairs({ 'content-type': 'application/vnd.api+json' }),
    body: raw('[1, 2] // c'),
  }),
  request('broken JSON', 'POST', '/json', { body: raw('{"a": {{words}},', 'json') }),
  request('JSON sent as text', 'POST', '/text', { body: raw('{"a": "{% b %}"} // c') }),
  request('XML', 'PUT', '/xml', { body: raw('<a b="{{pair}}">{{words}}</a>', 'xml') }),
  request('empty body', 'POST', '/empty', { body: raw('', 'json') }),
  request('body switched off', 'POST', '/empty', { body: { ...raw('x'), disabled: true } }),
  request('body of a GET', 'GET', '/pruned', { body: raw('x') }),
  request('body of a GET, kept', 'GET', '/kept', {
    body: raw('x'),
    protocolProfileBehavior: { disableBodyPruning: true },
  }),
  request('body of a DELETE', 'DELETE', '/kept', { body: raw('x') }),
  request('form', 'POST', '/form', {
    header: pairs({ 'Content-Type': 'application/json' }),
    body: {
      mode: 'urlencoded',
      urlencoded: [...pairs({ a: '{{pair}}', 'b c': 'é+', e: '' }), { key: 'off', value: '1', disabled: true }],
    },
  }),
  request('multipart', 'POST', '/multipart', {
    body: {
      mode: 'formdata',
      formdata: [
        { key: 'text', value: '{{words}}', type: 'text' },
        { key: 'json', value: '{"a": 1}', type: 'text', contentType: 'application/json' },
        { key: 'file', type: 'file', src: ['note.txt', 'upload.json'] },
      ],
    },
  }),
  request('file', 'POST', '/file', { body: { mode: 'file', file: { src: 'upload.json' } } }),
  request('GraphQL', 'POST', '/graphql', {
    body: { mode: 'graphql', graphql: { query: '{\n  a(b: "{{words}}")\n}', variables: '{"n": {{number}}}' } },
  }),
  request('GraphQL with a name', 'POST', '/graphql', {
    body: { mode: 'graphql', graphql: { query: 'query A { a }', operationName: 'A', variables: '' } },
  }),
  request('no auth', 'GET', '/auth', { auth: { type: 'noauth' } }),
  request('basic', 'GET', '/auth', {
    auth: auth('basic', { username: 'é', password: '{{words}}' }),
    header: pairs({ Authorization: 'replaced' }),
  }),
  request('basic of version 2.0', 'GET', '/auth', { auth: { type: 'basic', basic: { username: 'key-alone' } } }),
  request('empty bearer', 'GET', '/auth', { auth: auth('bearer', { token: '' }) }),
  request('key in a header', 'GET', '/auth', { auth: auth('apikey', { key: 'X-Key', value: 'k-123456' }) }),
  request('key in the query', 'GET', '/auth?a=1', {
    auth: auth('apikey', { key: 'key', value: 'k-123456', in: 'query' }),
  }),
  request('saved token', 'GET', '/auth', { auth: auth('oauth2', { accessToken: 't-123456', headerPrefix: 'Token ' }) }),
  request('saved token in the query', 'GET', '/auth', {
    auth: auth('oauth2', { accessToken: 't-123456', addTokenTo: 'queryParams' }),
  }),
  request('digest', 'GET', '/digest', { auth: auth('digest', { username: 'ada', password: 'p-123456' }) }),
  request('AWS', 'GET', '/auth', { auth: auth('awsv4', { accessKey: 'a-123456', secretKey: 's-123456' }) }),
  request('redirect', 'POST', '/redirect', { body: raw('x') }),
  request('redirect, not followed', 'GET', '/redirect', { protocolProfileBehavior: { followRedirects: false } }),
  request('no cookies', 'GET', '/cookies', { protocolProfileBehavior: { disableCookies: true } }),
  {
    name: 'Scripts',
    event: events({ before: `pm.variables.set('order', 'folder');` }),
    item: [
      request('scripts', 'PROPFIND', '/{{order}}', {
        before: `pm.variables.set('order', pm.variables.get('order') + '-request');
pm.request.headers.add({ key: 'X-Script', value: pm.globals.get('scope') + ' ' + pm.variables.get('scope') });`,
      }),
    ],
  },
];

export const wireFiles = (baseUrl) => ({
  ...toFiles(
    {
      info: { name: 'Wire', schema: SCHEMA },
      auth: auth('bearer', { token: 'inherited-token' }),
      variable: [
        ...pairs({ nested: '{{path}}/c', scope: 'collection' }),
        { key: 'path', value: 'off', disabled: true },
      ],
      item: WIRE,
    },
    {
      baseUrl,
      path: 'a/b',
      words: 'two words',
      pair: 'x=1&y=2',
      email: 'a+b@c.test',
      name: 'Named',
      number: 7,
      object: '{"k": [1]}',
    },
  ),
  'globals.json': JSON.stringify({ _postman_variable_scope: 'globals', values: pairs({ scope: 'global' }) }),
  'note.txt': 'a note',
  'upload.json': '{"b": 2}',
});
