import { readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import { listening } from './servers.js';

export const readExample = (name) => readFileSync(new URL(`../../../examples/_fix/${name}`, import.meta.url), 'utf8');

/** Shares no code with the codec. `|` stands for the separator. */
export function frame(fields, version = 'FIX.4.4') {
  const body = Buffer.from(fields.replaceAll('|', '\x01'), 'latin1');
  const content = Buffer.concat([Buffer.from(`8=${version}\x019=${body.length}\x01`), body]);
  const checksum = String(content.reduce((sum, byte) => sum + byte, 0) % 256).padStart(3, '0');
  return Buffer.concat([content, Buffer.from(`10=${checksum}\x01`)]);
}

const SESSION = {
  A: (peer, get) => peer.send('A', `98=0|108=${get(108)}|${get(141) === 'Y' ? '141=Y|' : ''}`),
  1: (peer, get) => peer.send('0', `112=${get(112)}|`),
  5: (peer) => peer.send('5'),
};

/**
 * An acceptor that does as `handlers` say, by MsgType. `received` has each message without the fields that every one
 * has, and `wire` has them whole.
 */
export async function fixServer(handlers = {}, { tls } = {}) {
  const [received, wire] = [[], []];
  function accept(socket) {
    let pending = '';
    let sender, target, version;
    const peer = {
      socket: socket.setNoDelay().on('error', () => undefined),
      next: 1,
      frame: (type, fields = '', number = peer.next++) =>
        frame(`35=${type}|49=${target}|56=${sender}|34=${number}|52=20240101-00:00:00|${fields}`, version),
      send: (...message) => socket.write(peer.frame(...message)),
    };
    socket.on('data', (bytes) => {
      pending += bytes.toString('latin1').replaceAll('\x01', '|');
      for (let match; (match = /^.*?\|10=\d{3}\|/s.exec(pending)); pending = pending.slice(match[0].length)) {
        const [text] = match;
        const get = (tag) => new RegExp(`(?:^|\\|)${tag}=([^|]*)`).exec(text)?.[1];
        [sender, target, version] = [get(49), get(56), get(8)];
        const short = text.replace(/(?<=^|\|)(?:8|9|10|34|49|52|56)=[^|]*\|/g, '');
        wire.push(text);
        received.push(short);
        ({ ...SESSION, ...handlers })[get(35)]?.(peer, get, short.replace(/^35=\w+\|/, ''));
      }
    });
  }
  const server = await listening(tls ? createTlsServer(tls, accept) : createServer(accept), tls ? 'tls' : 'tcp');
  const task = { type: 'fix', url: server.url, version: 'FIX.4.4', sender: 'CLIENT', target: 'BROKER' };
  return { ...server, received, wire, task };
}
