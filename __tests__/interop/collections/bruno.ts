const block = (name, text) => `${name} {\n${text.replace(/^(?=.)/gm, '  ')}\n}\n`;
const blocks = (map) =>
  Object.entries(map)
    .map(([name, text]) => block(name, text))
    .join('\n');

/** The files of one folder. Their names sort the other way round from their `seq`. */
function folder(path, requests) {
  const files = requests.map(([name, line, { body = 'none', auth = 'inherit', ...others } = {}], index) => {
    const [, method, url] = /^(\w+) (.*)$/.exec(line);
    const text = blocks({
      meta: `name: ${name}\ntype: http\nseq: ${index + 1}`,
      [method]: `url: {{baseUrl}}${url}\nbody: ${body}\nauth: ${auth}`,
      ...others,
    });
    return [`${path}${99 - index}.bru`, text];
  });
  return Object.fromEntries(files);
}

const json = (text) => ({ body: 'json', 'body:json': text });
const config = (name) => JSON.stringify({ version: '1', name, type: 'collection' });

export const libraryFiles = (baseUrl) => ({
  'bruno.json': config('Library'),
  '.env': 'LIBRARY_PASSWORD=difference-engine\n',
  'environments/local.bru': block('vars', `baseUrl: ${baseUrl}\nuser: ada\npassword: {{process.env.LIBRARY_PASSWORD}}`),
  'collection.bru': blocks({
    auth: 'mode: none',
    'vars:pre-request': 'year: 1820\nuser: hidden by the environment',
    tests: `test('is JSON', () => expect(res.getHeader('content-type')).to.contain('json'));`,
  }),
  'sign-in/folder.bru': blocks({ meta: 'name: Account\nseq: 1', auth: 'mode: inherit' }),
  ...folder('sign-in/', [
    [
      'Log in with a wrong password',
      'post /login',
      {
        ...json('{"user": "{{user}}", "password": "guess"}'),
        assert: 'res.status: eq 401\nres.body.error: contains wrong\n~res.status: eq 200',
      },
    ],
    [
      'Log in',
      'post /login',
      {
        body: 'formUrlEncoded',
        'body:form-urlencoded': 'user: {{user}}\npassword: {{password}}',
        'vars:post-response': 'token: res.body.token',
        assert: 'res.status: eq 200\nres.body.token: isString\nres.body.user.name: eq {{user}}',
      },
    ],
  ]),
  ...folder('catalogue/', [
    ['Session', 'get /me', { assert: 'res.status: lt 300' }],
    [
      'All books',
      'get /books',
      {
        'script:post-response': `bru.setVar('authorId', res.getBody()[0].authorId);`,
        tests: `const books = res.getBody();
test('every book is whole', function () {
  expect(books).to.be.an('array').that.is.not.empty;
  for (const book of books) {
    expect(book).to.have.property('title');
    expect(book.tags).to.be.an('array');
  }
});`,
      },
    ],
    [
      'Books of an author',
      'get /books?authorId={{authorId}}',
      {
        'params:query': 'authorId: {{authorId}}\n~id: 9',
        tests: `test('only hers', () => {
  res.body.forEach((book) => expect(book.authorId).to.equal(bru.getVar('authorId')));
});`,
      },
    ],
    [
      'Newest first',
      'get /books?_sort=year&_order=desc',
      { tests: `test('order', () => expect(res.body.map((book) => book.id)).to.deep.equal([2, 3, 1]));` },
    ],
    [
      'First page',
      'get /books?_page=1&_limit={{size}}',
      { 'vars:pre-request': 'size: 2', assert: `res.body: length 2\nres.headers['x-total-count']: eq "3"` },
    ],
    [
      'One book',
      'get /books/:id',
      { 'params:path': 'id: 1', assert: 'res.body.year: isNumber\nres.body.inStock: isBoolean\nres.body.id: in 1, 2' },
    ],
    ['Nothing is checked', 'get /missing'],
  ]),
  'editing/folder.bru': blocks({ meta: 'name: Editing', auth: 'mode: bearer', 'auth:bearer': 'token: {{token}}' }),
  ...folder('editing/changes/', [
    [
      'Add without a token',
      'post /authors',
      { ...json('{"name": "Nobody"}'), auth: 'none', assert: 'res.status: eq 401' },
    ],
    [
      'Add a book',
      'post /books',
      {
        ...json('{\n  // The id is given.\n  "title": "{{title}}", "authorId": {{authorId}}, "year": {{year}}\n}'),
        'script:pre-request': 'bru.setVar("title", `Mathilda ${Date.now()}`);',
        'script:post-response': `if (res.status === 201) bru.setVar('bookId', res.body.id);`,
        tests: `test('is created', () => {
  expect(res.getStatus()).to.equal(201);
  expect(res.body.title).to.equal(bru.getVar('title'));
});`,
      },
    ],
    ['Change it', 'patch /books/{{bookId}}', { ...json('{"year": 1959}'), assert: 'res.status: between 200, 299' }],
    [
      'Read it back',
      'get /books/{{bookId}}',
      { assert: 'res.body.year: eq 1959\nres.body.title: startsWith Mathilda' },
    ],
  ]),
  ...folder('editing/', [
    ['Delete it', 'delete /books/{{bookId}}', { assert: 'res.status: eq 200' }],
    ['It is gone', 'get /books/{{bookId}}', { assert: 'res.status: eq 404' }],
  ]),
});

const ODD_URL = 'get /a b/é/%20/x,@:?q=a b&r=a%20b&s=a+b&t=x/y:z,@&empty=&list[]=1';
const append = (word) => `bru.setVar('order', bru.getVar('order') + '-${word}');`;
const scripts = (word) => ({
  'script:pre-request': append(`before.${word}`),
  'script:post-response': append(`after.${word}`),
  tests: append(`tests.${word}`),
});
const withAuth = (mode, fields) => ({ auth: mode, [`auth:${mode}`]: fields });

export const wireFiles = (baseUrl) => ({
  'bruno.json': config('Wire'),
  'note.txt': 'a note',
  'upload.json': '{"b": 2}',
  'environments/local.bru': block(
    'vars',
    `baseUrl: ${baseUrl}
path: a/b
words: two words
email: a+b@c.test
nested: {{path}}/c
scope: environment
dotted.name: whole
~path: off
@number
number: 7
@object
object: {"k": [1]}`,
  ),
  'collection.bru': blocks({
    headers: 'X-Level: collection\nX-Collection: 1',
    auth: 'mode: bearer',
    'auth:bearer': 'token: inherited-token',
  }),
  ...folder('', [
    ['literal URL', `${ODD_URL}&flag#fragment`],
    ['encoded URL', ODD_URL, { settings: 'encodeUrl: true' }],
    ['encoded URL with a flag', 'get /x?flag&e={{email}}', { settings: 'encodeUrl: true' }],
    ['values in a URL', 'get /{{nested}}/{{words}}?e={{email}}&k={{object.k[0]}}&d={{dotted.name}}&s={{scope}}'],
    ['encoded values', 'get /{{path}}/{{words}}?e={{email}}', { settings: 'encodeUrl: true' }],
    ['path parameters', 'get /users/:id/Books(:key)/?a=:id', { 'params:path': 'id: {{number}}\nkey: 3' }],
    ['dots', 'get /a/../b'],
    ['undefined variable', 'get /x?a={{nowhere}}', { headers: 'X-A: {{nowhere}}' }],
    ['headers', 'get /headers', { headers: 'x-level: request\nX-Empty: \n~X-Collection: 2\nAccept: text/csv' }],
    [
      'JSON',
      'post /json',
      json('{"url": "http://a/*b*/", /* c */ "n": {{number}}, "s": "{{words}}", "o": {{object}}}'),
    ],
    ['JSON of a GET', 'get /json', { ...json('[1]'), headers: 'Content-Type: application/vnd.api+json' }],
    ['text', 'post /text', { body: 'text', 'body:text': 'a {% b %}\n  {{words}} // c', 'body:json': '{}' }],
    ['XML', 'put /xml', { body: 'xml', 'body:xml': '<a>{{words}}</a>' }],
    ['SPARQL', 'post /sparql', { body: 'sparql', 'body:sparql': 'ASK { ?a ?b ?c }' }],
    ['no body', 'post /empty', { 'body:json': '{}' }],
    [
      'form',
      'post /form',
      {
        body: 'formUrlEncoded',
        'body:form-urlencoded': `a: {{email}}\n"b: c": é\n~off: 1\nlong: '''\n  one\n  two\n'''`,
      },
    ],
    [
      'multipart',
      'post /multipart',
      {
        body: 'multipartForm',
        'body:multipart-form':
          'text: {{words}}\njson: {"a": 1} @contentType(application/json)\nfile: @file(note.txt|upload.json)',
      },
    ],
    [
      'file',
      'post /file',
      { body: 'file', 'body:file': '~file: @file(note.txt)\nfile: @file(upload.json) @contentType(text/x-own)' },
    ],
    ['no auth', 'get /auth', { auth: 'none' }],
    ['basic', 'get /auth', withAuth('basic', 'username: é\npassword: {{words}}')],
    ['key in a header', 'get /auth', withAuth('apikey', 'key: X-Key\nvalue: k-123456\nplacement: header')],
    ['digest', 'get /digest', withAuth('digest', 'username: ada\npassword: p-123456')],
    [
      'AWS',
      'get /auth',
      withAuth('awsv4', 'accessKeyId: a-123456\nsecretAccessKey: s-123456\nservice: sqs\nregion: eu-west-1'),
    ],
    [
      'OAuth 2',
      'get /auth',
      {
        ...withAuth(
          'oauth2',
          `grant_type: client_credentials
access_token_url: {{baseUrl}}/token
client_id: shop
client_secret: c-123456
scope: read
credentials_placement: basic_auth_header
token_placement: header
token_header_prefix: Bearer`,
        ),
        'auth:oauth2:additional_params:access_token_req:body': 'audience: books',
      },
    ],
    ['redirect', 'post /redirect', json('{}')],
    ['redirect, not followed', 'get /redirect', { settings: 'encodeUrl: false\nfollowRedirects: false' }],
  ]),
  'graphql/query.bru': blocks({
    meta: 'name: GraphQL\ntype: graphql\nseq: 1',
    post: 'url: {{baseUrl}}/graphql\nbody: graphql\nauth: none',
    'body:graphql': '{\n  a(b: "{{words}}")\n}',
    'body:graphql:vars': '{"n": {{number}}} // c',
  }),
  'a/folder.bru': blocks({
    meta: 'name: Second by its seq\nseq: 2',
    headers: 'X-Level: folder',
    auth: 'mode: none',
    'vars:pre-request': 'scope: folder\nlate: {{order}}',
    ...scripts('folder'),
  }),
  ...folder('a/', [
    ['scripts', 'get /{{scope}}/{{late}}', { 'vars:pre-request': 'scope: request', ...scripts('request') }],
    ['after the scripts', 'get /{{scope}}/{{order}}'],
  ]),
  ...folder('b/', [['first by its name', 'get /first', { 'script:pre-request': `bru.setVar('order', 'start');` }]]),
});
