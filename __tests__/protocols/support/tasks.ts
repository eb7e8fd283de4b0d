import { run } from '../../support/run.js';

/**
 * Runs one task or a list, given as objects, with `server.url` as the base. `file` adds top-level keys, and `files`
 * lie beside the pipeline file. `messages` are those of every error and failed check.
 */
export async function runTasks(server, tasks, { defaults, vars, file, files = {}, ...options } = {}) {
  const document = {
    defaults: { base_url: server?.url, ...defaults },
    vars,
    ...file,
    tasks: [tasks].flat().map((task, index) => ({ id: `task${index}`, ...task })),
  };
  const beside = Object.entries(files).map(([path, content]) => [`pipelines/${path}`, content]);
  const result = await run(
    { 'pipelines/test.yaml': JSON.stringify(document, null, 1), ...Object.fromEntries(beside) },
    options,
  );
  return { ...result, messages: result.faults.map((fault) => fault.replace(/^\S+ /, '')) };
}

/** Runs tasks that must all pass. */
export async function passing(server, tasks, options) {
  const result = await runTasks(server, tasks, options);
  expect(result.messages).toEqual([]);
  expect(new Set(Object.values(result.statuses))).toEqual(new Set(['passed']));
  return result;
}

/** The last request that the server got from tasks that must pass. */
export async function sent(server, tasks, options) {
  const before = server.requests.length;
  await passing(server, tasks, options);
  expect(server.requests.length).toBeGreaterThan(before);
  return server.requests.at(-1);
}

/** The one message of tasks that must fail. */
export async function failure(server, tasks, options) {
  const { messages } = await runTasks(server, tasks, options);
  expect(messages).toHaveLength(1);
  return messages[0];
}

/** The one message of tasks that must fail before anything reaches the server. */
export async function refusal(server, tasks, options) {
  const before = server.requests.length;
  const message = await failure(server, tasks, options);
  expect(server.requests).toHaveLength(before);
  return message;
}

/** What the engine told of on the way, such as a request that was sent again. */
export const notices = ({ events }) => events.filter(({ type }) => type === 'notice').map(({ message }) => message);
