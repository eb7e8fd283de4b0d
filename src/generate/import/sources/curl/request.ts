import { basename } from 'node:path';
import type { ImportedPairs, ImportedRequest, ImportedText, SourcePlace } from '../../model.js';
import { compactText } from '../shared/expressions.js';
import {
  completeUrl,
  dropConnectionHeaders,
  findHeader,
  nameRequest,
  showText,
  withDefaultHeader,
  withoutHeader,
} from '../shared/requests.js';
import { reasonOf, UnsupportedError, untranslated } from '../shared/untranslated.js';
import { sourceError, type SourceFile } from '../source-file.js';
import {
  DATA_FLAGS,
  encodeField,
  findFile,
  joinData,
  toDataBody,
  toEncodedFields,
  toPart,
} from './body.js';
import { FlagReader, parseFlags } from './flags.js';
import { readAuth, readOptions } from './options.js';
import { hasVariable, splitOnce, toText, type Command } from './words.js';

type Content = Pick<ImportedRequest, 'url' | 'query' | 'headers' | 'body'>;

const HEADER_FLAGS = new Map([
  ['user-agent', 'User-Agent'],
  ['referer', 'Referer'],
  ['range', 'Range'],
]);
const GLOB = /(?<!\\)(\{[^{}]*,[^{}]*\}|\[(\d+-\d+|[a-z]-[a-z])(:\d+)?\])/i;

/** One request for each URL. */
export function translateCommand(command: Command, file: SourceFile): ImportedRequest[] {
  const place = { file: file.name, line: command.line };
  return parseFlags(command.words.slice(1), place).flatMap((group) => {
    const flags = new FlagReader(group);
    const urls = flags.all('url');
    if (urls.length === 0) throw sourceError(place, 'the curl command has no URL');
    return urls.map(({ value }) => translateTransfer(value, flags, place, file, command.problem));
  });
}

function translateTransfer(
  address: string,
  flags: FlagReader,
  place: SourcePlace,
  file: SourceFile,
  problem?: string,
): ImportedRequest {
  const problems = problem === undefined ? [] : [problem];
  const attempt = <T>(work: () => T): T | undefined => {
    try {
      return work();
    } catch (error) {
      problems.push(reasonOf(error));
      return undefined;
    }
  };
  const hasGlobs = !flags.has('globoff');
  if (hasGlobs && GLOB.test(address))
    problems.push('the URL stands for several; write it with cases');
  const url = completeUrl(toText(hasGlobs ? address.replace(/\\([[\]{}])/g, '$1') : address));
  if (/^(?!https?:)\w+:\/\//i.test(showText(url))) problems.push('the URL is not HTTP');
  const headers = dropConnectionHeaders(readHeaders(flags, problems), url);
  const method = readMethod(flags);
  const content = attempt(() => addContent({ url, headers }, flags, file)) ?? { url, headers };
  const auth = attempt(() => readAuth(flags));
  const options = readOptions(flags, file);
  for (const { name } of flags.listUnread()) {
    problems.push(`curl's ${name.length === 1 ? '-' : '--'}${name} has no counterpart`);
  }
  return {
    name: nameRequest(method, url),
    place,
    method,
    ...content,
    // `-H 'Name:'` takes away a header that curl would add.
    headers: content.headers.filter(([, value]) => value.length > 0),
    auth: findHeader(headers, 'Authorization') ? undefined : auth,
    options,
    // The command itself is not quoted: it may hold credentials.
    before: problems.map((reason) => untranslated(place, reason, '')),
    after: [],
  };
}

function readMethod(flags: FlagReader): string {
  const isUpload = flags.has('upload-file');
  const isGet = flags.has('get');
  const hasBody = flags.has(...DATA_FLAGS, 'form', 'form-string') && !isGet;
  const usual = flags.has('head') ? 'HEAD' : isUpload ? 'PUT' : hasBody ? 'POST' : 'GET';
  const given = flags.last('request');
  return given && !hasVariable(given) ? given.toUpperCase() : usual;
}

function readHeaders(flags: FlagReader, problems: string[]): ImportedPairs {
  const headers: [ImportedText, ImportedText][] = [];
  for (const { value: line } of flags.all('header')) {
    const [name, value] = splitOnce(line, ':');
    if (value !== undefined) headers.push([toText(name.trim()), toText(value.trim())]);
    else if (line.endsWith(';')) headers.push([toText(line.slice(0, -1)), ['']]);
    else problems.push('a header comes from a file or a variable');
  }
  if (hasVariable(flags.last('request') ?? '')) problems.push('the method is a variable');
  for (const [flag, name] of HEADER_FLAGS) {
    const value = flags.last(flag)?.replace(/;auto$/, '');
    if (value && !findHeader(headers, name))
      headers.push([[name], toText(flag === 'range' ? `bytes=${value}` : value)]);
  }
  // Without a =, it names a cookie file, whose job the jar does.
  const cookies = flags
    .all('cookie')
    .filter(({ value }) => value.includes('=') || hasVariable(value));
  if (cookies.length > 0)
    headers.push([['Cookie'], toText(cookies.map(({ value }) => value).join('; '))]);
  const named = headers.filter(([name]) => name.length > 0);
  return flags.has('compressed')
    ? withDefaultHeader(named, 'Accept-Encoding', 'gzip, deflate, br')
    : named;
}

function appendQuery(url: ImportedText, query: ImportedText): ImportedText {
  return compactText([...url, showText(url).includes('?') ? '&' : '?', ...query]);
}

function addContent(request: Content, flags: FlagReader, file: SourceFile): Content {
  let { url, headers } = request;
  const data = flags.all(...DATA_FLAGS);
  const parts = flags.all('form', 'form-string');
  const upload = flags.last('upload-file');
  for (const { value } of flags.all('url-query')) {
    url = appendQuery(
      url,
      value.startsWith('+') ? toText(value.slice(1)) : encodeField(value, file),
    );
  }
  if (flags.has('json')) {
    headers = withDefaultHeader(headers, 'Content-Type', 'application/json');
    headers = withDefaultHeader(headers, 'Accept', 'application/json');
  }
  if (parts.length > 0) {
    if (data.length > 0)
      throw new UnsupportedError('it has both --form and --data, which curl refuses');
    const isUsual = /^multipart\/form-data/i.test(
      showText(findHeader(headers, 'Content-Type') ?? []),
    );
    if (isUsual) headers = withoutHeader(headers, 'Content-Type');
    return {
      url,
      headers,
      body: { kind: 'multipart', parts: parts.map((part) => toPart(part, file)) },
    };
  }
  if (upload !== undefined) {
    if (showText(url).endsWith('/'))
      url = compactText([...url, encodeURIComponent(basename(upload))]);
    return { url, headers, body: { kind: 'file', file: findFile(upload, file) } };
  }
  if (data.length === 0) return { url, headers };
  if (flags.has('get')) {
    const query = toEncodedFields(data, file);
    return query
      ? { url, headers, query }
      : { url: appendQuery(url, joinData(data, file)), headers };
  }
  headers = withDefaultHeader(headers, 'Content-Type', 'application/x-www-form-urlencoded');
  return { url, headers, body: toDataBody(data, file) };
}
