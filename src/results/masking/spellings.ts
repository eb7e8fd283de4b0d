/** Text with one layer of escapes undone. `origins[i]` is where its character `i` began; one more marks the end. */
export interface Unescaped {
  text: string;
  origins: number[];
}

const ESCAPE =
  /(?:%[\da-f]{2})+|\\u[\da-f]{4}|(?:\\x[\da-f]{2})+|'\\''|\\["'\\/nrtbf]|&(?:#\d{1,7}|#x[\da-f]{1,6}|amp|lt|gt|quot|apos);|\+/gi;
const LETTERS: Record<string, string> = { n: '\n', r: '\r', t: '\t', b: '\b', f: '\f' };
const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

function meaningOf(escape: string): string {
  if (escape === '+') return ' ';
  if (escape[0] === "'") return "'";
  if (/^(%|\\x)/i.test(escape)) {
    const bytes = Buffer.from(escape.replace(/%|\\x/gi, ''), 'hex');
    return bytes.toString().includes('\ufffd') ? bytes.toString('latin1') : bytes.toString();
  }
  if (escape[0] === '\\')
    return escape.length > 2 ? String.fromCharCode(parseInt(escape.slice(2), 16)) : (LETTERS[escape[1]!] ?? escape[1]!);
  const name = escape.slice(1, -1).toLowerCase();
  return ENTITIES[name] ?? String.fromCodePoint(Math.min(Number(name.slice(1).replace(/^x/, '0x')), 0x10ffff));
}

/** Undoes the escapes of URLs, JSON, XML and the shell at once. Undefined if there are none. */
export function unescaped(written: string): Unescaped | undefined {
  if (!/[%\\&+]/.test(written)) return undefined;
  const origins: number[] = [];
  let done = 0;
  const text = written.replace(ESCAPE, (escape, offset: number) => {
    while (done < offset) origins.push(done++);
    const meaning = meaningOf(escape);
    // In a run of encoded bytes, each character has its share.
    const perByte = escape[0] === '%' ? 3 : 4;
    let within = 0;
    for (const character of meaning) {
      for (let unit = 0; unit < character.length; unit++) origins.push(offset + Math.min(within, escape.length - 1));
      within += Buffer.byteLength(character) * perByte;
    }
    done = offset + escape.length;
    return meaning;
  });
  if (done === 0) return undefined;
  while (done <= written.length) origins.push(done++);
  return { text, origins };
}

/** A secret in JSON in a shell command in a URL is three layers deep. */
export const MOST_LAYERS = 4;

/** The texts to look for, both in output as it is and in output with its escapes undone. */
export function spellingsOf(secret: string): Set<string> {
  const bytes = Buffer.from(secret);
  const whole = bytes.toString('base64');
  const base64 = [whole, whole.replace(/=+$/, ''), ...[0, 1, 2].map((shift) => base64Inside(bytes, shift))].filter(
    (text) => text === whole || text.length >= 6,
  );
  const lines = secret
    .split(/\r?\n/)
    .map((line) => line.trim())
    .filter((line) => line.length >= 8);
  const forms = new Set([secret, secret.trim(), bytes.toString('latin1'), ...lines, ...base64]);
  for (const text of base64) forms.add(text.replaceAll('+', '-').replaceAll('/', '_'));
  // Doubled backslashes come undone at another pace than the escapes beside them.
  if (secret.includes('\\')) forms.add(inJson(secret)).add(inJson(inJson(secret)));
  // What looks like an escape in the secret itself is undone along with those around it.
  for (const form of [...forms]) {
    let layer = unescaped(form);
    for (let depth = 0; layer && depth < MOST_LAYERS; depth++, layer = unescaped(layer.text)) forms.add(layer.text);
  }
  return new Set([...forms].filter((form) => form.trim() !== ''));
}

const inJson = (text: string): string => JSON.stringify(text).slice(1, -1);

/** The characters that the bytes alone decide, when they start `shift` bytes into a longer base64 text. */
function base64Inside(bytes: Buffer, shift: number): string {
  const text = Buffer.concat([Buffer.alloc(shift), bytes]).toString('base64');
  return text.slice(Math.ceil((shift * 4) / 3), Math.floor(((shift + bytes.length) * 4) / 3));
}
