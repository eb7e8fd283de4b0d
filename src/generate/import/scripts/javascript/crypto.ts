// CryptoJS and Buffer, as far as the language has the same digests and encodings.
import { createHash } from 'node:crypto';
import { call, literal } from '../symbolic/code.js';
import { staticText, toCode, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, isUndefined, term, TYPE, type Host, type JsValue } from '../symbolic/values.js';
import { encoded } from './builtins.js';
import { hostObject, type Implementation } from './hosts.js';

/** Gives the bytes as text in an encoding, if the language can. */
type Encode = (encoding: string) => JsValue | undefined;

const encoders = new WeakMap<JsValue, Encode>();

function encode(bytes: JsValue, encoding: string): JsValue {
  return (
    encoders.get(bytes)?.(encoding) ?? unsupported(`these bytes cannot be written as ${encoding}`)
  );
}

function createBytes(defaultEncoding: string, encoder: Encode): Host {
  function toString(encoding: JsValue): JsValue {
    if (isUndefined(encoding)) return encode(bytes, defaultEncoding);
    const name = encoding.kind === 'host' ? encoding.name : staticText(encoding, 'the encoding');
    return encode(bytes, name.toLowerCase().replace('-', ''));
  }
  const asText = (): JsValue => encode(bytes, defaultEncoding);
  const bytes = hostObject('bytes', { toString }, { toText: asText });
  encoders.set(bytes, encoder);
  return bytes;
}

function fromText(defaultEncoding: string, text: JsValue): Host {
  return createBytes(defaultEncoding, (encoding) => {
    if (encoding === 'base64') return encoded('base64', text);
    return encoding === 'utf8' ? toText(text) : undefined;
  });
}

/** With a key, an HMAC. */
function digest(algorithm: string, ...inputs: JsValue[]): Host {
  const texts = inputs.map((input) =>
    encoders.has(input) ? encode(input, 'utf8') : toText(input),
  );
  const known = texts.flatMap((text) => (text.kind === 'constant' ? String(text.value) : []));
  return createBytes('hex', (encoding) => {
    if (encoding !== 'hex' && encoding !== 'base64' && encoding !== 'base64url') return undefined;
    if (algorithm === 'sha256') {
      const args = [...texts.map(toCode), ...(encoding === 'hex' ? [] : [literal(encoding)])];
      return term(call(inputs.length > 1 ? 'hmac_sha256' : 'sha256', ...args), TYPE.string);
    }
    const [message] = known;
    if (message === undefined || inputs.length > 1)
      return unsupported(`${algorithm.toUpperCase()} has no counterpart; a plugin can add it`);
    return constant(createHash(algorithm).update(message).digest(encoding));
  });
}

export function createCryptoJs(): Host {
  const createEncoding = (name: string, parse?: (text: JsValue) => JsValue): Host =>
    hostObject(name, { stringify: (bytes) => encode(bytes, name), parse });
  return hostObject('CryptoJS', {
    ...Object.fromEntries(
      ['MD5', 'SHA1', 'SHA256', 'SHA512'].flatMap((name): [string, Implementation][] => [
        [name, (message) => digest(name.toLowerCase(), message)],
        [`Hmac${name}`, (message, key) => digest(name.toLowerCase(), message, key)],
      ]),
    ),
    enc: hostObject('CryptoJS.enc', {
      Hex: createEncoding('hex'),
      Base64url: createEncoding('base64url'),
      Base64: createEncoding('base64', (text) => fromText('hex', encoded('from_base64', text))),
      Utf8: createEncoding('utf8', (text) => fromText('hex', text)),
    }),
  });
}

export function createBuffer(): Host {
  function from(text: JsValue, encoding: JsValue): JsValue {
    const name = isUndefined(encoding) ? 'utf8' : staticText(encoding, 'the encoding');
    if (/^base64/.test(name)) return fromText('utf8', encoded('from_base64', text));
    return /^utf-?8$/i.test(name)
      ? fromText('utf8', text)
      : unsupported(`the encoding "${name}" has no counterpart`);
  }
  return hostObject('Buffer', { from });
}
