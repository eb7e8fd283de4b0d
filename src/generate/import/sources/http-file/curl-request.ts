import type { ImportedBody, ImportedPairs, ImportedRequest, ImportedText } from '../../model.js';
import { readScript } from '../curl/commands.js';
import { compactText } from '../shared/expressions.js';
import { untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import type { WrittenRequest } from './parse-file.js';
import { translateHandlers, translateScripts } from './request.js';
import { PLACEHOLDER, type Templates } from './templates.js';

/** VS Code also takes a curl command. Its `{{ }}` pass through it as words that need no quotes. */
export async function translateCurl(
  written: WrittenRequest,
  source: SourceFile,
  templates: Templates,
): Promise<ImportedRequest[]> {
  const values: ImportedText[] = [];
  for (const [placeholder] of written.url.matchAll(PLACEHOLDER))
    values.push(await templates.read(placeholder));
  let count = 0;
  const command = written.url
    .replace(PLACEHOLDER, () => `PLACEHOLDER${count++}END`)
    .replace(/^\s*\/\/.*$/gm, '');
  const fill = (text: ImportedText): ImportedText =>
    compactText(
      text.flatMap((piece) => {
        if (typeof piece !== 'string') return [piece];
        const parts = piece
          .replace(/^http:\/\/(?=PLACEHOLDER)/, command.includes('http://PLACEHOLDER') ? '$&' : '')
          .split(/PLACEHOLDER(\d+)END/);
        return parts.flatMap((part, index) => (index % 2 ? (values[Number(part)] ?? []) : [part]));
      }),
    );
  const fillPairs = (pairs: ImportedPairs): ImportedPairs =>
    pairs.map(([name, value]) => [fill(name), fill(value)]);
  const fillBody = (body?: ImportedBody): ImportedBody | undefined => {
    if (body?.kind === 'text') return { ...body, text: fill(body.text) };
    if (body?.kind === 'form') return { ...body, fields: fillPairs(body.fields) };
    if (body?.kind !== 'multipart') return body;
    const parts = body.parts.map((part) =>
      'text' in part.content ? { ...part, content: { text: fill(part.content.text) } } : part,
    );
    return { ...body, parts };
  };
  const { requests, notes } = readScript({ ...source, text: command }, written.place.line);
  const before = await translateScripts(written.before, 'before', source);
  const after = [
    ...notes.map(({ place, message }) => untranslated(place, message, '')),
    ...(await translateHandlers(written, source)),
  ];
  return requests.map(({ auth, ...request }) => ({
    ...request,
    name:
      written.directives.get('name') ||
      written.title ||
      request.name.replace(/PLACEHOLDER\d+END/g, '{}'),
    url: fill(request.url),
    query: request.query && fillPairs(request.query),
    headers: fillPairs(request.headers),
    auth:
      auth?.kind === 'bearer'
        ? { ...auth, token: fill(auth.token) }
        : auth && {
            ...auth,
            fields: Object.fromEntries(
              Object.entries(auth.fields).map(([name, value]) => [name, fill(value)]),
            ),
          },
    body: fillBody(request.body),
    // The client follows redirects, whatever the command says.
    options: Object.fromEntries(
      Object.entries(request.options ?? {}).filter(([key]) => key !== 'follow_redirects'),
    ),
    before: [...before, ...request.before, ...templates.problems],
    after: [...request.after, ...after],
  }));
}
