import { createServer } from 'node:http';

const open = [];
afterAll(() => Promise.all(open.map((server) => server.close())));

/**
 * A loopback HTTP server, closed after the test file. `handler(request, response)` gets the body read, as
 * `request.bytes` and `request.text`. What it returns is sent as JSON; undefined leaves the reply to the handler.
 */
export async function serve(handler) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const bytes = Buffer.concat(await request.toArray().catch(() => []));
    requests.push(Object.assign(request, { bytes, text: bytes.toString() }));
    const reply = await handler(request, response);
    if (reply === undefined || reply === response || response.headersSent) return;
    response.setHeader('content-type', 'application/json').end(JSON.stringify(reply));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  const close = () => new Promise((resolve) => server.close(resolve).closeAllConnections());
  const running = { url: `http://127.0.0.1:${server.address().port}`, requests, server, close };
  open.push(running);
  return running;
}
