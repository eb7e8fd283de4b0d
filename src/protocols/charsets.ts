// UTF-32LE comes before UTF-16LE, whose mark it starts with.
const BYTE_ORDER_MARKS = [
  { encoding: 'utf-8', mark: [0xef, 0xbb, 0xbf] },
  { encoding: 'utf-32le', mark: [0xff, 0xfe, 0, 0] },
  { encoding: 'utf-32be', mark: [0, 0, 0xfe, 0xff] },
  { encoding: 'utf-16le', mark: [0xff, 0xfe] },
  { encoding: 'utf-16be', mark: [0xfe, 0xff] },
];

const FIRST_BYTES_OF_MARKS = new Set(BYTE_ORDER_MARKS.map(({ mark }) => mark[0]));

const LATIN1_LABEL = /^(iso-?8859-1|latin-?1|(us-)?ascii)$/i;

export function encodingFromBom(bytes: Buffer): string | undefined {
  if (!FIRST_BYTES_OF_MARKS.has(bytes[0])) return undefined;
  const startsWith = (mark: number[]): boolean =>
    mark.every((byte, index) => bytes[index] === byte);
  return BYTE_ORDER_MARKS.find(({ mark }) => startsWith(mark))?.encoding;
}

export const isUtf8Label = (charset: string): boolean => /^utf-?8$/i.test(charset);

/** Drops a byte-order mark. */
export function decodeUtf8(bytes: Buffer): string {
  const start = encodingFromBom(bytes) === 'utf-8' ? 3 : 0;
  return bytes.toString('utf8', start);
}

/** Drops a byte-order mark. Returns undefined for an unknown charset. */
export async function decodeAs(bytes: Buffer, charset: string): Promise<string | undefined> {
  if (isUtf8Label(charset)) return decodeUtf8(bytes);
  // Not TextDecoder: some releases of Node 20 and 22 read Windows-1252 as Latin-1.
  const { default: iconv } = await import('iconv-lite');
  // As browsers do, since servers that say Latin-1 mean Windows-1252.
  const label = LATIN1_LABEL.test(charset) ? 'windows-1252' : charset;
  return iconv.encodingExists(label) ? iconv.decode(bytes, label) : undefined;
}

export async function decodeWindows1252(bytes: Buffer): Promise<string> {
  const { default: iconv } = await import('iconv-lite');
  return iconv.decode(bytes, 'windows-1252');
}

/** Returns undefined when the charset is unknown or lacks one of the characters. */
export async function encodeAs(text: string, charset: string): Promise<Buffer | undefined> {
  const { default: iconv } = await import('iconv-lite');
  if (!iconv.encodingExists(charset)) return undefined;
  const bytes = iconv.encode(text, charset);
  return iconv.decode(bytes, charset) === text ? bytes : undefined;
}

export function parseCharset(contentType = ''): string | undefined {
  return /;\s*charset\s*=\s*["']?([\w.:-]+)/i.exec(contentType)?.[1];
}

export function parseXmlEncoding(xml: string): string | undefined {
  return /^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]+)/.exec(xml)?.[1];
}
