import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import grpc from '@grpc/grpc-js';
import loader from '@grpc/proto-loader';
import reflection from '@grpc/reflection';

const PATH = fileURLToPath(new URL('../../../examples/_grpc/_protos/greet.proto', import.meta.url));
export const GREET_PROTO = readFileSync(PATH, 'utf8');

const servers = [];
afterAll(() => servers.forEach((server) => server.forceShutdown()));

/** A field that holds text or a message of less than 128 bytes. */
export function encodeField(number, ...parts) {
  const content = Buffer.concat(parts.map((part) => Buffer.from(part)));
  return Buffer.concat([Buffer.from([(number << 3) | 2, content.length]), content]);
}

export function toMetadata(entries) {
  const metadata = new grpc.Metadata();
  for (const [name, value] of Object.entries(entries)) metadata.set(name, value);
  return metadata;
}

/** The trailers of an error with one detail. */
export const withDetail = (type, bytes) =>
  toMetadata({
    'grpc-status-details-bin': encodeField(3, encodeField(1, `type.googleapis.com/${type}`), encodeField(2, bytes)),
  });

const GREETER = {
  SayHello({ request: { name, memberId } }, reply) {
    if (name === 'Nobody') return reply({ code: grpc.status.NOT_FOUND, details: 'no such person' });
    if (name) return reply(null, { text: `Hello ${name}`, memberId }, toMetadata({ 'x-served-by': 'greeter' }));
    const metadata = withDetail('google.rpc.BadRequest', encodeField(1, encodeField(1, 'name')));
    reply({ code: grpc.status.INVALID_ARGUMENT, details: 'a name is required', metadata });
  },
  GreetAll(call, reply) {
    const names = [];
    call.on('data', ({ name }) => names.push(name));
    call.on('end', () => reply(null, { text: `Hello ${names.join(' and ')}` }));
  },
  Watch: (call) => [1, 2, 3].forEach((visits) => call.write({ visits })),
  Chat(call) {
    call.on('data', ({ name }) => call.write({ text: `Hello ${name}` }));
    call.on('end', () => call.end());
  },
};

/**
 * Serves greet.proto, with `methods` in place of the usual ones. `reflects` lists the versions of reflection to offer.
 * `requests` has the calls that arrived.
 */
export async function serveGreeter(methods = {}, { reflects = [], credentials } = {}) {
  const definition = loader.loadSync(PATH, { longs: String });
  const server = new grpc.Server();
  servers.push(server);
  const requests = [];
  const handlers = Object.entries({ ...GREETER, ...methods }).map(([name, handle]) => [
    name,
    (call, reply) => requests.push(call) && handle(call, reply),
  ]);
  server.addService(definition['greet.Greeter'], Object.fromEntries(handlers));
  new reflection.ReflectionService(definition).addToServer({
    addService(service, implementation) {
      const [, , version] = service.ServerReflectionInfo.path.split('.');
      if (reflects.includes(version)) server.addService(service, implementation);
    },
  });
  const port = await new Promise((resolve, reject) =>
    server.bindAsync('127.0.0.1:0', credentials ?? grpc.ServerCredentials.createInsecure(), (error, bound) =>
      error ? reject(error) : resolve(bound),
    ),
  );
  const host = `127.0.0.1:${port}`;
  return { host, url: `${credentials ? 'https' : 'http'}://${host}`, requests };
}
