import type { IncomingMessage } from 'node:http';
import type { Routes } from './routing.js';

interface Upload {
  owner: string;
  content: string;
}

/** Text files that a signed-in user uploads, and that no other user may read. */
export function createUploadRoutes(
  findUser: (request: IncomingMessage) => string | undefined,
): Routes {
  const uploads: Upload[] = [];
  return {
    'POST /files': async ({ request, text }) => {
      const owner = findUser(request);
      if (!owner) return [401, { error: 'sign in first' }];
      const headers = { 'content-type': request.headers['content-type'] ?? '' };
      const form = await new Response(text, { headers }).formData();
      const title = form.get('title');
      const file = form.get('file');
      if (typeof title !== 'string' || file === null || typeof file === 'string') {
        return [422, { error: 'title and file are required' }];
      }
      const id = uploads.push({ owner, content: await file.text() });
      return [201, { id, title, filename: file.name }];
    },
    'GET /files/:id': ({ request, response, id }) => {
      const user = findUser(request);
      if (!user) return [401, { error: 'sign in first' }];
      const upload = uploads[Number(id) - 1];
      if (!upload) return [404, { error: `there is no file ${id}` }];
      if (upload.owner !== user) return [403, { error: 'this file is not yours' }];
      response.writeHead(200, { 'content-type': 'text/plain; charset=utf-8' }).end(upload.content);
      return undefined;
    },
  };
}
