// Generators of YAML text, valid and nearly valid, for the properties of the loader.
import fc from 'fast-check';
import { stringify } from 'yaml';
import { token } from '../language/properties.js';

export const words = (text) => fc.constantFrom(...text.split(' '));

const yamlToken = fc.oneof(
  words(
    '- : ? &a *a << ! !!str !!set | > |- >+ --- ... % @ ` ~ null True 007 0x1F 0o7 0b1 1_0 +1 -0 1. .5 1e3 .inf .nan 12345678901234567890 2001-01-01 a b é , [ ] { } # " \' \\',
  ),
  fc.constantFrom('\n', '\n  ', '\n- ', ': ', ': ', '\t', ' ', '\u2028', '\ufeff', '\x85'),
);

/** Cuts, insertions, and lines that are repeated, moved or indented. */
export const edits = fc.array(
  fc.record({ at: fc.nat(5000), kind: fc.nat(4), length: fc.nat(12), text: fc.oneof(token, yamlToken) }),
  { minLength: 1, maxLength: 4 },
);

export function applyEdits(original, changes) {
  return changes.reduce((text, { at, kind, length, text: piece }) => {
    const start = at % (text.length + 1);
    if (kind < 2) return text.slice(0, start) + piece + text.slice(start + kind * length);
    const lines = text.split('\n');
    const index = at % lines.length;
    const [line] = kind === 2 ? [lines[index]] : lines.splice(index, 1);
    if (kind === 4) lines.splice(index, 0, ' '.repeat(length % 7) + line.trim());
    else lines.splice((index + length) % (lines.length + 1), 0, line);
    return lines.join('\n');
  }, original);
}

export const withEdits = (texts) => fc.tuple(texts, edits).map((pair) => applyEdits(...pair));

const concatenated = (part, maxLength) => fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(''));
const whiteSpace = fc.constantFrom(' ', ' ', '\t', '\n', '\n ', '\n  ', '\n   ', '\n    ', '\n\n', '\u00a0');

const numberLike = concatenated(words('0 0 1 7 9 . . - + e E _ x o b F 99999999'), 5);
const plainText = concatenated(fc.oneof(words('a b a b é : # - ? , null Null TRUE yes __proto__'), whiteSpace), 4);
const quotedContent = concatenated(
  fc.oneof(words(String.raw`a b '' \" \\ \ \n \x41 \u00e9 \U0001F642 \ud83d \/ \_ \N \0 # : --- ...`), whiteSpace),
  5,
);
const quotedText = fc.tuple(words(`" '`), quotedContent).map(([quote, content]) => quote + content + quote);
const blockText = fc
  .tuple(words('| > |- >- |+ >2'), concatenated(fc.oneof(words('a b # -'), whiteSpace), 6))
  .map(([header, content]) => `${header}\n  ${content}`);
const scalar = fc.oneof(numberLike, plainText, quotedText, blockText, yamlToken);

/** Each `X` is replaced by a scalar. */
const layout = fc.constantFrom(
  'X',
  'k: X',
  'k: X\n',
  'k: X\nm: X\n',
  'X: X',
  'X : X',
  'X: 1\nX: 2\n',
  '{X: X}',
  '{X, X}',
  'k: {a: X, X: b}\n',
  '[X: X]',
  'k: [X, X]\n',
  '? X\n: X',
  '- X\n- X',
  '- k: X\n  m: X\n',
  '-\n  X\n- X',
  '- - X\n  - k:\n    # c\n      X\n',
  'k:\n  [\n    X, # c\n    X,\n  ]\nm: X',
  'k: X X',
  'k:\n  X\n  X',
  'k:\n- X\nm:\n  X: X\n',
);
const laidOutScalars = fc.tuple(layout, fc.array(scalar, { minLength: 3, maxLength: 3 })).map(([text, scalars]) => {
  const remaining = [...scalars];
  return text.replace(/X/g, () => remaining.shift());
});

const writerOptions = fc.record({
  lineWidth: fc.constantFrom(20, 80),
  minContentWidth: fc.constant(0),
  indent: fc.constantFrom(1, 2, 4),
  indentSeq: fc.boolean(),
  collectionStyle: words('any flow'),
  defaultKeyType: fc.constant('PLAIN'),
  defaultStringType: words('PLAIN QUOTE_SINGLE QUOTE_DOUBLE BLOCK_FOLDED BLOCK_LITERAL'),
});
const { data } = fc.letrec((tie) => ({
  data: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(plainText, numberLike, fc.jsonValue({ maxDepth: 0 })),
    fc.array(tie('data'), { maxLength: 3 }),
    fc.dictionary(fc.oneof(words('a b 200 /a/{id} $ref'), plainText), tie('data'), { maxKeys: 3 }),
  ),
}));
const writtenData = fc
  .tuple(fc.oneof(data, fc.jsonValue({ maxDepth: 2 })), writerOptions)
  .map(([value, options]) => stringify(value, options));

/** Short documents, dense with the things on which YAML parsers differ. */
export const yamlText = fc.oneof(
  { arbitrary: laidOutScalars, weight: 4 },
  fc.array(yamlToken, { maxLength: 10 }).map((parts) => `k: ${parts.join('')}\n`),
  writtenData,
  withEdits(writtenData),
);
