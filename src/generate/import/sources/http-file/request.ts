import type { Value } from '../../../../language/value.js';
import type {
  ImportedAction,
  ImportedAuth,
  ImportedPairs,
  ImportedRequest,
  ImportedText,
} from '../../model.js';
import { translateScript } from '../../scripts/index.js';
import { describeUnreadable, readNearbyFile } from '../shared/nearby-files.js';
import {
  completeUrl,
  dropConnectionHeaders,
  nameRequest,
  withoutHeader,
} from '../shared/requests.js';
import { untranslated } from '../shared/untranslated.js';
import type { SourceFile } from '../source-file.js';
import { findWrittenHeader, isGraphql, translateBody } from './body.js';
import type { Script, WrittenRequest } from './parse-file.js';
import type { Templates } from './templates.js';

/** These are read elsewhere, or change neither the request nor the verdict. */
const IGNORED_DIRECTIVE =
  /^(name|title|description|note|prompt|secret|no-log|no-auto-encoding|connection-timeout)$/;
const MAX_NAME_LENGTH = 100;

export async function translateRequest(
  written: WrittenRequest,
  source: SourceFile,
  templates: Templates,
): Promise<ImportedRequest> {
  const { place, title, directives, comments } = written;
  const method = readMethod(written, templates);
  const url = completeUrl(await templates.read(addHost(written)));
  const auth = await readAuth(findWrittenHeader(written, 'authorization'), templates);
  const body = await translateBody(written, source, templates);
  const pairs: [ImportedText, ImportedText][] = [];
  for (const [name, value] of written.headers) {
    const isReplaced =
      (auth && /^authorization$/i.test(name)) ||
      (isGraphql(written) && /^x-request-type$/i.test(name));
    if (!isReplaced) pairs.push([await templates.read(name), await templates.read(value)]);
  }
  let headers: ImportedPairs = dropConnectionHeaders(pairs, url);
  if (body?.kind === 'multipart') headers = withoutHeader(headers, 'Content-Type');
  const options = readOptions(written, templates);
  const given = directives.get('name') || title;
  const comment =
    !given && comments.length === 1
      ? comments.find(({ length }) => length <= MAX_NAME_LENGTH)
      : undefined;
  return {
    name: given || (comment ?? nameRequest(method, url)),
    description:
      [given === title ? '' : title, ...(comment ? [] : comments)].filter(Boolean).join('\n') ||
      undefined,
    place,
    method,
    url,
    headers,
    auth,
    body,
    options,
    before: [...(await translateScripts(written.before, 'before', source)), ...templates.problems],
    after: await translateHandlers(written, source),
  };
}

export async function translateHandlers(
  { after, foreign }: WrittenRequest,
  source: SourceFile,
): Promise<ImportedAction[]> {
  const unread = foreign.map(({ place, text }) => {
    const reason = text.startsWith('HTTP/')
      ? 'the response that is written under the request is not read'
      : "httpYac's assertions and scripts are not read";
    return untranslated(place, reason, text);
  });
  return [...(await translateScripts(after, 'after', source)), ...unread];
}

function readMethod({ method, url }: WrittenRequest, templates: Templates): string {
  if (method !== 'WEBSOCKET' && method !== 'GRPC') return method === 'GRAPHQL' ? 'POST' : method;
  templates.report(`a ${method} request is not imported`, `${method} ${url}`);
  return 'GET';
}

/** `GET /path` takes its host from the header. */
function addHost(written: WrittenRequest): string {
  const host = findWrittenHeader(written, 'host');
  const url = written.url.replace(/^(ws|grpc)(s?):/, 'http$2:');
  if (!url.startsWith('/') || host === '') return url;
  return `${/:8?443$/.test(host) ? 'https://' : ''}${host}${url}`;
}

/** Both clients encode `Basic user password` themselves. */
async function readAuth(header: string, templates: Templates): Promise<ImportedAuth | undefined> {
  const [scheme = '', first = '', ...rest] = header.match(/(?:\{\{[^{}]*\}\}|\S)+/g) ?? [];
  const kind = scheme.toLowerCase();
  if (kind === 'aws' || kind === 'cognito') {
    const setting = (name: string): string =>
      rest.find((word) => word.startsWith(`${name}:`))?.slice(name.length + 1) ?? '';
    const written = {
      access_key: first,
      secret_key: rest[0] ?? '',
      region: setting('region'),
      service: setting('service'),
    };
    const fields: Record<string, ImportedText> = {};
    for (const [name, value] of Object.entries({ ...written, session_token: setting('token') })) {
      if (value) fields[name] = await templates.read(value);
    }
    if (kind === 'aws' && Object.values(written).every(Boolean))
      return { kind: 'aws_sigv4', fields };
    templates.report(`this ${scheme} authorization cannot be worked out from the file`, '');
    return { kind: 'bearer', token: ['TODO'] };
  }
  if ((kind !== 'basic' && kind !== 'digest') || /^\w+=[^=]/.test(first)) return undefined;
  const [, user, password] = /^([^:]*):(.*)$/.exec([first, ...rest].join(' ')) ?? [];
  const credentials =
    rest.length > 0 && !first.includes(':') ? [first, rest.join(' ')] : [user, password];
  if (credentials[0] === undefined || credentials[1] === undefined) return undefined;
  return {
    kind,
    fields: {
      user: await templates.read(credentials[0]),
      password: await templates.read(credentials[1]),
    },
  };
}

function readOptions(
  { directives, version }: WrittenRequest,
  templates: Templates,
): Record<string, Value> {
  const options: Record<string, Value> = {};
  if (/^2.*prior knowledge/i.test(version ?? '')) options.http2 = true;
  for (const [name, value] of directives) {
    const timeout = name === 'timeout' ? /^(\d+) *(ms|s|m)?$/.exec(value) : null;
    if (name === 'no-redirect') options.follow_redirects = false;
    else if (name === 'no-cookie-jar') options.cookies = false;
    else if (timeout) options.timeout = `${timeout[1]}${timeout[2] ?? 's'}`;
    else if (!IGNORED_DIRECTIVE.test(name))
      templates.report(`@${name} has no counterpart`, `# @${name} ${value}`.trim());
  }
  return options;
}

export async function translateScripts(
  scripts: readonly Script[],
  phase: 'before' | 'after',
  source: SourceFile,
): Promise<ImportedAction[]> {
  const actions: ImportedAction[] = [];
  for (const { place, text, isPath } of scripts) {
    const file = isPath ? await readNearbyFile(source, text) : undefined;
    if (isPath && !file)
      actions.push({ ...untranslated(place, describeUnreadable(text), text), writes: 'any' });
    else {
      const start = file ? { file: file.name, line: 1 } : place;
      actions.push(
        ...translateScript(file?.text ?? text, { dialect: 'http-client', phase, place: start }),
      );
    }
  }
  return actions;
}
