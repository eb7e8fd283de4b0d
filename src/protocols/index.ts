import { fix } from './fix/protocol.js';
import { grpc } from './grpc/protocol.js';
import { http } from './http/protocol.js';
import type { Protocol } from './protocol.js';
import { sse } from './sse/protocol.js';
import { websocket } from './websocket/protocol.js';

export type ProtocolTable = ReadonlyMap<string, Protocol>;

export const PROTOCOLS: ProtocolTable = new Map(
  Object.entries<Protocol>({ http, websocket, sse, grpc, fix }),
);
