import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { PASSWORD } from './accounts.js';
import type { Routes } from './routing.js';
import { createUploadRoutes } from './uploads.js';

/** What a browser would use: a login form that sets a cookie and redirects, uploads and a download. */
export function createWebsiteRoutes(): Routes {
  const usersBySession = new Map<string, string | null>();
  const findUser = (request: IncomingMessage): string | undefined => {
    const [, id = ''] = /\bsid=([^;]*)/.exec(request.headers.cookie ?? '') ?? [];
    return usersBySession.get(id) ?? undefined;
  };
  return {
    ...createUploadRoutes(findUser),
    'POST /sign-in': ({ text, response }) => {
      const form = new URLSearchParams(text);
      if (form.get('password') !== PASSWORD) return [401, { error: 'wrong user or password' }];
      const id = randomUUID();
      usersBySession.set(id, form.get('user'));
      response.setHeader('set-cookie', `sid=${id}; Path=/; Max-Age=3600; HttpOnly; SameSite=Lax`);
      response.setHeader('location', '/profile');
      return [303];
    },
    'GET /profile': ({ request }) => {
      const user = findUser(request);
      return user ? [200, { user }] : [401, { error: 'sign in first' }];
    },
    'GET /export.csv': ({ response }) => {
      response.writeHead(200, { 'content-type': 'text/csv; charset=iso-8859-1' });
      response.end(Buffer.from('name\nZoë\n', 'latin1'));
      return undefined;
    },
  };
}
