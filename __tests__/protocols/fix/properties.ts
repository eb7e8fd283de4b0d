// Run with a fixed seed by the tests, and with fresh ones by `npm run fuzz`.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { UserError } from '../../../src/language/errors.js';
import { decodeMessage, encodeMessage, MessageSplitter, withDataLengths } from '../../../src/protocols/fix/codec.js';
import { LENGTH_TAGS } from '../../../src/protocols/fix/tags.js';

const reserved = new Set([...LENGTH_TAGS].flat());
const piece = fc.constantFrom('\x01', '=', '10=000', '8=FIX.4.4', '9=5', '95=3', '96=', '35=D', '0', 'é', '💹');
const anyText = fc.string({ unit: fc.oneof(piece, fc.string({ unit: 'binary', maxLength: 1 })), maxLength: 8 });
const plainTag = fc.integer({ min: 1, max: 50_000 }).filter((tag) => !reserved.has(tag));
const field = fc.oneof(
  fc.record({ tag: plainTag, value: anyText.map((text) => text.replaceAll('\x01', '')) }),
  fc.record({ tag: fc.constantFrom(...LENGTH_TAGS.keys()), value: fc.oneof(anyText, fc.uint8Array()) }),
);
const message = fc.array(field, { maxLength: 6 }).map((fields) => [{ tag: 35, value: 'D' }, ...fields]);

const encode = (fields) => encodeMessage('FIX.4.4', fields, LENGTH_TAGS);
const toHex = (fields) => fields.map(({ tag, value }) => `${tag}=${Buffer.from(value).toString('hex')}`);

function decodeAll(bytes, readSizes = [Infinity]) {
  const splitter = new MessageSplitter();
  const messages = [];
  for (let offset = 0, turn = 0; offset < bytes.length; turn++) {
    const chunk = bytes.subarray(offset, offset + readSizes[turn % readSizes.length]);
    offset += chunk.length;
    splitter.push(chunk);
    for (let next; (next = splitter.next());) messages.push(decodeMessage(next, LENGTH_TAGS).slice(2, -1));
  }
  return messages;
}

function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    return undefined;
  }
}

export const CODEC_PROPERTIES = {
  'FIX messages come back as they were, however they are cut into reads': fc.property(
    fc.array(message, { maxLength: 3 }),
    fc.array(fc.integer({ min: 1, max: 200 }), { minLength: 1 }),
    (messages, readSizes) => {
      const decoded = decodeAll(Buffer.concat(messages.map(encode)), readSizes);
      const expected = messages.map((fields) => withDataLengths(fields, LENGTH_TAGS));
      assert.deepEqual(decoded.map(toHex), expected.map(toHex));
    },
  ),
  'a FIX value is refused, or stays one field': fc.property(plainTag, anyText, (tag, value) => {
    const fields = [
      { tag: 35, value: 'D' },
      { tag, value },
    ];
    const bytes = unlessRefused(() => encode(fields));
    assert.equal(bytes === undefined, value.includes('\x01'));
    if (bytes) assert.deepEqual(decodeAll(bytes).map(toHex), [toHex(fields)]);
  }),
  'a FIX message with one byte changed is never read': fc.property(
    message,
    fc.nat(),
    fc.integer({ min: 1, max: 255 }),
    (fields, position, change) => {
      const bytes = encode(fields);
      bytes[position % bytes.length] += change;
      assert.equal(unlessRefused(() => decodeAll(bytes))?.length ?? 0, 0);
    },
  ),
  'anything inside a sound FIX frame is read, or refused with a reason': fc.property(anyText, (text) => {
    const body = Buffer.from(`35=D\x01${text}\x01`);
    const content = Buffer.concat([Buffer.from(`8=FIX.4.4\x019=${body.length}\x01`), body]);
    const checksum = String(content.reduce((sum, byte) => sum + byte, 0) % 256).padStart(3, '0');
    const messages = unlessRefused(() => decodeAll(Buffer.concat([content, Buffer.from(`10=${checksum}\x01`)])));
    const written = messages?.[0].map(({ tag, value }) => `${tag}=${value}\x01`).join('');
    if (messages) assert.equal(written, body.toString());
    unlessRefused(() => decodeAll(Buffer.from(text)));
  }),
};
