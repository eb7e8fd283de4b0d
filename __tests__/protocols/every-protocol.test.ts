import { readdirSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { serve } from '../support/server.js';
import { fixServer } from './support/fix.js';
import { serveGreeter } from './support/grpc.js';
import { withPlugin } from './support/plugins.js';
import { listening } from './support/servers.js';
import { passing, runTasks } from './support/tasks.js';
import { socketServer } from './support/websockets.js';

/** Each starts a server that answers a word with `reply(word)`, and gives a task that sends `word` and extracts `got`. */
const PROTOCOLS = {
  async http(reply) {
    const { url } = await serve(async ({ text }) => ({ got: await reply(JSON.parse(text).word) }));
    return { url, method: 'post', json: { word: '{{ word }}' }, extract: { got: '$.got' } };
  },
  async xml(reply) {
    const { url } = await serve(async ({ text }, response) => response.end(`<a>${await reply(text.slice(3, -4))}</a>`));
    return { url, method: 'post', xml: '<a>{{ word }}</a>', extract: { got: "{{ xpath(body, 'string(/a)') }}" } };
  },
  async graphql(reply) {
    const { url } = await serve(async ({ text }) => ({ data: { got: await reply(JSON.parse(text).variables.word) } }));
    return { url, graphql: { query: '{ got }', variables: { word: '{{ word }}' } }, extract: { got: '$.data.got' } };
  },
  async websocket(reply) {
    const { url } = await socketServer((socket) =>
      socket.on('message', async (word) => socket.send(await reply(String(word)))),
    );
    return { type: 'websocket', url, messages: [{ send: '{{ word }}' }, { receive: null }], extract: { got: '$[0]' } };
  },
  async sse(reply) {
    const { url } = await serve(async (request, response) => {
      const got = await reply(decodeURIComponent(request.url.slice(1)));
      response.writeHead(200, { 'content-type': 'text/event-stream' }).write(`data: ${got}\n\n`);
    });
    return { type: 'sse', url: `${url}/{{ word }}`, extract: { got: '$[0].data' } };
  },
  async grpc(reply) {
    const SayHello = async ({ request }, answer) => answer(null, { text: await reply(request.name) });
    const { url } = await serveGreeter({ SayHello }, { reflects: ['v1'] });
    const message = { name: '{{ word }}' };
    return { type: 'grpc', url, method: 'greet.Greeter/SayHello', message, extract: { got: '$.text' } };
  },
  async fix(reply) {
    const { task } = await fixServer({ D: async (peer, get) => peer.send('8', `58=${await reply(get(58))}|`) });
    const messages = [{ send: { 35: 'D', 58: '{{ word }}' } }, { receive: null }];
    // Branches with one sender would take turns.
    return { ...task, sender: '{{ uuid() }}', messages, extract: { got: "$[0]['58']" } };
  },
  async plugin(reply) {
    const answer = (socket) => socket.on('data', async (line) => socket.write(`${await reply(String(line).trim())}\n`));
    const { host } = await listening(createServer(answer));
    return { type: 'tcp', address: host, send: '{{ word }}', extract: { got: '{{ body }}' } };
  },
};

describe.each(Object.keys(PROTOCOLS))('%s', (name) => {
  const say = async (reply, more) => ({ id: 'say', params: ['word'], ...(await PROTOCOLS[name](reply)), ...more });

  test('is retried until its checks hold', async () => {
    let calls = 0;
    const task = await say(() => (++calls < 3 ? 'wait' : 'done'), {
      retry: { attempts: 5, delay: 0 },
      expect: { assert: ["got == 'done'"] },
    });
    const { steps } = await passing(undefined, [task, { pipeline: "say('a')" }], withPlugin());
    expect([calls, ...steps.map(({ status }) => status)]).toEqual([3, 'retried', 'retried', 'passed']);
  });

  test('fans out in parallel, and chains', async () => {
    const held = [];
    // Nobody is answered until three are waiting.
    const reply = (word) =>
      new Promise((resolve) => held.push(() => resolve(`${word}x`)) >= 3 && held.forEach((release) => release()));
    const pipeline = {
      pipeline: "[['a', 'b', 'c']] * [say($1) >> say(say.got)]",
      assert: ["say.got == ['axx', 'bxx', 'cxx']"],
    };
    await passing(undefined, [await say(reply), pipeline], withPlugin());
    expect(held).toHaveLength(6);
  });

  test('has a secret masked in every report, even when the server echoes it', async () => {
    const seen = [];
    const task = await say((word) => seen.push(word) && word, { expect: { assert: ["got == 'other'"] } });
    const options = {
      ...withPlugin(),
      env: { WORD: 'open sesame-4711' },
      reporters: ['json', 'html', 'junit', 'markdown'],
    };
    const { messages, reportDir, events } = await runTasks(
      undefined,
      [task, { pipeline: 'say(secrets.WORD)' }],
      options,
    );
    expect([seen, messages]).toEqual([['open sesame-4711'], ['got is "***" (string)']]);
    const reports = readdirSync(reportDir).map((file) => readFileSync(join(reportDir, file), 'utf8'));
    expect(reports.length).toBeGreaterThanOrEqual(4);
    expect([...reports, JSON.stringify(events)].filter((text) => text.includes('sesame'))).toEqual([]);
  });
});
