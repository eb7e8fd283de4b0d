import type { ImportedBody, ImportedPart } from '../../model.js';
import { parseMultipart } from '../shared/multipart.js';
import { describeUnreadable, readNearbyFile, resolveNearby } from '../shared/nearby-files.js';
import type { SourceFile } from '../source-file.js';
import type { WrittenRequest } from './parse-file.js';
import type { Templates } from './templates.js';

/** `< path`, or `<@ path` and `<@latin1 path` for a file with variables in it. */
const FILE_LINE = /^<(@[\w-]*)?[ \t]+(\S.*?)[ \t]*$/;

export function findWrittenHeader({ headers }: WrittenRequest, name: string): string {
  return headers.find(([key]) => key.toLowerCase() === name)?.[1] ?? '';
}

export function isGraphql(request: WrittenRequest): boolean {
  return (
    request.method === 'GRAPHQL' || /^graphql$/i.test(findWrittenHeader(request, 'x-request-type'))
  );
}

export async function translateBody(
  request: WrittenRequest,
  source: SourceFile,
  templates: Templates,
): Promise<ImportedBody | undefined> {
  if (request.body.length === 0) return undefined;
  const written = request.body.map(({ text }) => text).join('\n');
  const type = findWrittenHeader(request, 'content-type');
  const parts = parseMultipart(written, type);
  if (parts) {
    const translated: ImportedPart[] = [];
    for (const { name, content, ...rest } of parts) {
      const file = await findPlainFile(content.trim(), source, templates);
      const text = file
        ? []
        : await templates.read(await includeFiles(content.replace(/\n+$/, ''), source, templates));
      translated.push({
        ...rest,
        name: await templates.read(name),
        content: file ? { file } : { text },
      });
    }
    return { kind: 'multipart', parts: translated };
  }
  const file = isGraphql(request) ? undefined : await findPlainFile(written, source, templates);
  if (file) return { kind: 'file', file };
  const text = await includeFiles(written, source, templates);
  if (isGraphql(request)) return translateGraphql(text, templates);
  if (/urlencoded/i.test(type)) {
    const form = text
      .trim()
      .replace(/\s*&\s*/g, '&')
      .replace(/(^|&)([^&=\s]+) = /g, '$1$2=');
    return { kind: 'text', text: await templates.read(form) };
  }
  if (/^multipart\//i.test(type))
    return { kind: 'text', text: await templates.read(`${text}\n`.replaceAll('\n', '\r\n')) };
  return { kind: 'text', text: await templates.read(/ndjson/i.test(type) ? `${text}\n` : text) };
}

/** The path, if the text is only a file that is sent as it is. */
async function findPlainFile(
  text: string,
  source: SourceFile,
  templates: Templates,
): Promise<string | undefined> {
  const [, expands, path] = FILE_LINE.exec(text) ?? [];
  if (path === undefined || expands) return undefined;
  if (path.includes('{{')) templates.report("the file's name is computed", text);
  // JetBrains puts variables into any such file.
  const content = /\.(json|xml|txt|graphql)$/i.test(path)
    ? await readNearbyFile(source, path)
    : undefined;
  return content && /\{\{[\w$ .-]+\}\}/.test(content.text)
    ? undefined
    : resolveNearby(source, path);
}

async function includeFiles(
  text: string,
  source: SourceFile,
  templates: Templates,
): Promise<string> {
  const lines: string[] = [];
  for (const line of text.split('\n')) {
    const path = FILE_LINE.exec(line)?.[2];
    const file = path === undefined ? undefined : await readNearbyFile(source, path);
    if (path !== undefined && !file) templates.report(describeUnreadable(path), line);
    lines.push(file?.text ?? line);
  }
  return lines.join('\n');
}

/** The variables are a JSON object after the query. */
async function translateGraphql(text: string, templates: Templates): Promise<ImportedBody> {
  const start = text.search(/(?<=\})\s*\n\s*\{\s*("|\}\s*$)/);
  if (start < 0) return { kind: 'graphql', query: await templates.read(text.trim()) };
  return {
    kind: 'graphql',
    query: await templates.read(text.slice(0, start).trim()),
    variables: await templates.read(text.slice(start).trim()),
  };
}
