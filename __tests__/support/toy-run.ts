import { run } from './run.js';
import { toyApi } from './toy-api.js';

/** Runs files against a new toy API. Pipelines can call `get(path)`. */
export async function toyRun(files, options = {}) {
  const api = await toyApi();
  const get = `\n  - { id: get, params: [path], url: '/{{ path | raw }}', extract: { last: $.last, ids: $.ids } }\n`;
  const text = typeof files === 'string' && /\bget\(/.test(files) ? files.trimEnd() + get : files;
  const { whileRunning, ...rest } = options;
  const [result] = await Promise.all([run(text, { baseUrl: api.url, timeout: 20_000, ...rest }), whileRunning?.(api)]);
  return { ...result, api, paths: api.paths };
}
