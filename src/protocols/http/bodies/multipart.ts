import { posix } from 'node:path';
import { toBytes, toText } from '../../../language/convert.js';
import { crypto } from '../../../language/crypto.js';
import { UserError } from '../../../language/errors.js';
import { described, listOf, mapOf, mapped, record, type Field } from '../../../language/fields/field.js';
import { dynamic, template, type Dynamic } from '../../../language/fields/templated.js';
import { refuseBrokenText } from '../../../language/templates/escape-url.js';
import { renderText } from '../../../language/templates/render.js';
import { isBytes, isMap, type Value } from '../../../language/value.js';
import { Payload } from '../../payload.js';
import { file, shownPath } from '../request/file.js';
import { checkedValue } from '../request/headers.js';
import type { Body, RenderBody } from './body.js';
import { contentTypeOf } from './from-file.js';

interface Part {
  bytes: Buffer;
  /** Absent for binary content and files. */
  text?: string;
  filename?: string;
  contentType?: string;
  path?: string;
}

function partOf(value: Value): Part {
  if (isBytes(value)) return { bytes: toBytes(value), filename: 'blob', contentType: 'application/octet-stream' };
  const text = refuseBrokenText(toText(value));
  return { bytes: Buffer.from(text), text, contentType: isMap(value) ? 'application/json' : undefined };
}

const plainParts = dynamic(
  { type: ['string', 'number', 'boolean', 'null'] },
  (value) => (Array.isArray(value) ? value : [value]).filter((item) => item !== null).map(partOf),
  true,
);

const upload = file(async (path, span, context): Promise<Part> => {
  const shown = shownPath(path, span);
  return {
    bytes: context.readBytes(path, span),
    path: shown,
    filename: posix.basename(shown),
    contentType: await contentTypeOf(path),
  };
});

const detailedPart = mapped(
  record({
    file: described('The file to send.', upload),
    content: described('What to send, in place of a file.', dynamic({}, partOf)),
    filename: described("The name to give it. Default: the file's.", template),
    content_type: described("Default: by the file's extension.", template),
  }),
  (keys, node): Dynamic<Part[]> => {
    if (node.kind === 'map' && node.entries.has('file') === node.entries.has('content')) {
      throw new UserError('conflicting-keys', 'a part takes one of "file" and "content"');
    }
    return async (scope) => {
      const part = { ...(await (keys.file ?? keys.content)!(scope)) };
      if (keys.filename) part.filename = await renderText(keys.filename, scope);
      if (keys.content_type) part.contentType = checkedValue(await renderText(keys.content_type, scope));
      return [part];
    };
  },
);

const part: Field<Dynamic<Part[]>> = {
  schema: { anyOf: [plainParts.schema, detailedPart.schema] },
  read: (node, context) => (node.kind === 'map' ? detailedPart : plainParts).read(node, context),
};

export const multipart: Field<RenderBody> = mapped(mapOf(listOf(part)), (fields): RenderBody => async (scope) => {
  const parts: [string, Part][] = [];
  for (const { name, value: renderers } of fields) {
    for (const render of renderers) for (const each of await render(scope)) parts.push([name, each]);
  }
  return assemble(parts);
});

const quoted = (name: string): string => `"${name.replace(/["\r\n]/g, encodeURIComponent)}"`;

function assemble(parts: [string, Part][]): Body {
  const boundary = `pipeproof-${crypto().randomUUID()}`;
  const heads = parts.map(([name, { filename, contentType }]) => {
    const disposition = `form-data; name=${quoted(name)}${filename === undefined ? '' : `; filename=${quoted(filename)}`}`;
    return `--${boundary}\r\nContent-Disposition: ${disposition}\r\n${contentType ? `Content-Type: ${contentType}\r\n` : ''}\r\n`;
  });
  const end = `--${boundary}--\r\n`;
  const chunks = parts.flatMap(([, { bytes }], index) => [Buffer.from(heads[index]!), bytes, Buffer.from('\r\n')]);
  const bytes = Buffer.concat([...chunks, Buffer.from(end)]);
  const shown = parts.map(([, { text, bytes: content }]) => text ?? `<${content.length} bytes>`);
  const text = heads.map((head, index) => `${head}${shown[index]}\r\n`).join('') + end;
  const value = Object.fromEntries(parts.map(([name], index) => [name, shown[index]!]));
  // An argument cannot carry bytes that are in no file; curl then gets the assembled body.
  const isSpellable = parts.every(
    ([name, { path, text }]) => !name.includes('=') && (path !== undefined || text?.includes('\0') === false),
  );
  const curl = isSpellable ? parts.flatMap(curlArguments) : undefined;
  return {
    bytes,
    contentType: `multipart/form-data; boundary=${boundary}`,
    payload: new Payload('text', text, bytes.length, value),
    curl,
    isMultipart: true,
  };
}

function curlArguments([name, { text, path, filename, contentType }]: [string, Part]): string[] {
  if (filename === undefined && contentType === undefined) return ['--form-string', `${name}=${text}`];
  const quote = (word: string): string => `"${word.replace(/["\\]/g, '\\$&')}"`;
  const extras =
    (filename === undefined ? '' : `;filename=${quote(filename)}`) + (contentType ? `;type=${contentType}` : '');
  return ['-F', `${name}=${path === undefined ? quote(text!) : `@${quote(path)}`}${extras}`];
}
