import { setTimeout as sleep } from 'node:timers/promises';
import { serve } from './server.js';

/**
 * A server for tests of order and timing.
 *
 * - `/status/N` answers with that status, and `/hang` never answers.
 * - `/after/N/key` answers 503 until its N-th call.
 * - `/meet/N/key` answers only once N requests with that key are open together, so it shows parallelism without a clock.
 * - `/slow/…` takes a moment. Anything else echoes its path and cookies, with a count of its calls.
 */
export async function toyApi() {
  const paths = [];
  const meetings = new Map();
  const load = { now: 0, most: 0 };
  const server = await serve(async (request, response) => {
    const [, route, amount, key] = request.url.split('/');
    paths.push(request.url);
    const calls = paths.filter((path) => path === request.url).length;
    load.most = Math.max(load.most, ++load.now);
    if (route === 'hang') return undefined;
    if (route === 'slow') await sleep(15);
    if (route === 'meet') {
      const waiting = meetings.get(key) ?? meetings.set(key, []).get(key);
      await new Promise(
        (resolve) => waiting.push(resolve) >= Number(amount) && waiting.forEach((release) => release()),
      );
    }
    if (route === 'status') response.statusCode = Number(amount);
    if (route === 'after' && calls < Number(amount)) response.statusCode = 503;
    if (route === 'cookie') response.setHeader('set-cookie', `${amount}=set; Path=/`);
    load.now--;
    return {
      path: request.url,
      last: request.url.split('/').at(-1),
      calls,
      cookie: request.headers.cookie ?? null,
      ids: [1, 2, 3],
    };
  });
  return { ...server, paths, load };
}

/** Resolves once `condition` holds. Jest's own timeout ends the wait if it never does. */
export async function until(condition) {
  while (!(await condition())) await sleep(10);
}
