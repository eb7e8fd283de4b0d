import type { Routes } from './routing.js';

const PAGE_SIZE = 3;

const BOOKS = [
  'Notes on the Engine',
  'A First Compiler',
  'The Imitation Game',
  'Tables of Logarithms',
  'Punched Cards',
  'The Stored Program',
  'Loops',
].map((title, index) => ({ id: index + 1, title }));

/** One list, with each common way to find its next page. */
export const BOOK_ROUTES: Routes = {
  'GET /books/:id': ({ id }) => {
    const book = BOOKS[Number(id) - 1];
    return book ? [200, book] : [404, { error: 'no such book' }];
  },
  'GET /books': ({ query, response }) => {
    const word = (query.get('title') ?? '').toLowerCase();
    const books = BOOKS.filter(({ title }) => title.toLowerCase().includes(word));
    const page = Number(query.get('page') ?? query.get('cursor')?.replace('c', '') ?? 1);
    const pages = Math.max(1, Math.ceil(books.length / PAGE_SIZE));
    if (!Number.isInteger(page) || page < 1 || page > pages)
      return [404, { error: 'no such page' }];

    const results = books.slice((page - 1) * PAGE_SIZE, page * PAGE_SIZE);
    const body = { count: books.length, pages, results };
    if (page === pages) return [200, { ...body, next: null, next_cursor: null }];
    const nextQuery = new URLSearchParams({ ...(word && { title: word }), page: String(page + 1) });
    const next = `/books?${nextQuery.toString()}`;
    response.setHeader('link', `<${next}>; rel="next"`);
    return [200, { ...body, next, next_cursor: `c${page + 1}` }];
  },
};
