import { once } from 'node:events';
import jsonServer from 'json-server';

const TOKEN = 'token-of-ada';

const createDatabase = () => ({
  authors: [
    { id: 1, name: 'Mary Shelley', born: 1797 },
    { id: 2, name: 'Jules Verne', born: 1828 },
  ],
  books: [
    { id: 1, title: 'Frankenstein', authorId: 1, year: 1818, tags: ['gothic'], inStock: true },
    { id: 2, title: 'Five Weeks in a Balloon', authorId: 2, year: 1863, tags: [], inStock: false },
    { id: 3, title: 'The Last Man', authorId: 1, year: 1826, tags: ['plague', 'future'], inStock: true },
  ],
});

/** Changes each book in every answer. */
const changeBooks = (change) => (request, response, next) => {
  const send = response.jsonp.bind(response);
  const apply = (item) => (item.title === undefined ? item : change(item));
  response.jsonp = (body) => send(Array.isArray(body) ? body.map(apply) : apply(body));
  next();
};

/** Answers these requests in place of json-server. */
const intercept = (method, path, answer) => (request, response, next) =>
  request.method === method && path.test(request.path) ? answer(request, response, next) : next();

const dropQuery = (name) => (request, response, next) => {
  delete request.query[name];
  next();
};

export const BROKEN_VARIANTS = {
  'creating a book crashes': intercept('POST', /^\/books$/, (request, response) =>
    response.status(500).type('html').send('<h1>Oops</h1>'),
  ),
  'years are text': changeBooks((book) => ({ ...book, year: String(book.year) })),
  'a field is renamed': changeBooks(({ tags, ...book }) => ({ ...book, labels: tags })),
  'a flag is null': changeBooks((book) => ({ ...book, inStock: null })),
  'the filter is ignored': dropQuery('authorId'),
  'the order is ignored': dropQuery('_sort'),
  'paging is ignored': dropQuery('_limit'),
  'an update is not stored': intercept('PATCH', /^\/books\//, (request, response) => response.json(request.body)),
  'a delete does nothing': intercept('DELETE', /^\/books\//, (request, response) => response.json({})),
  'anyone may write': (request, response, next) => {
    request.headers.authorization = `Bearer ${TOKEN}`;
    next();
  },
};

/** json-server with a login, and with one fault or none. `reset` brings back the first state. */
export async function startLibrary(fault = (request, response, next) => next()) {
  const router = jsonServer.router(createDatabase());
  const server = jsonServer
    .create()
    .use(jsonServer.bodyParser)
    .use(fault)
    .post('/login', ({ body }, response) => {
      if (body.password !== 'difference-engine') return response.status(401).json({ error: 'wrong password' });
      return response.cookie('session', 'of-ada').json({ token: TOKEN, user: { name: body.user, roles: ['editor'] } });
    })
    .get('/me', ({ headers }, response) => response.status(headers.cookie === 'session=of-ada' ? 200 : 401).json({}))
    .use(({ method, headers }, response, next) =>
      method === 'GET' || headers.authorization === `Bearer ${TOKEN}` ? next() : response.status(401).json({}),
    )
    .use(router)
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  return {
    url: `http://127.0.0.1:${server.address().port}`,
    reset: () => router.db.setState(createDatabase()),
    close: () => server.close().closeAllConnections(),
  };
}
