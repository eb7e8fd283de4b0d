import { truncate } from '../../../../language/preview.js';
import type { SourcePlace } from '../../model.js';
import { sourceError, type SourceFile } from '../source-file.js';

export interface Line {
  place: SourcePlace;
  text: string;
}

/** Written in place, or in a file. */
export type Script = Line & { isPath: boolean };

export interface WrittenRequest {
  place: SourcePlace;
  /** What follows `###`. */
  title: string;
  comments: string[];
  /** `# @name login` is `name` and `login`. */
  directives: Map<string, string>;
  /** `CURL` for a curl command, which is then the `url`. */
  method: string;
  url: string;
  version?: string;
  headers: [name: string, value: string][];
  body: Line[];
  before: Script[];
  after: Script[];
  /** Lines of other clients, such as httpYac's `?? status == 200`. */
  foreign: Line[];
}

export interface WrittenFile {
  source: SourceFile;
  requests: WrittenRequest[];
  variables: (Line & { name: string })[];
  /** `run` and `import`. */
  commands: Line[];
}

const COMMENT = /^\s*(?:#+|\/\/+)\s*(.*)$/;
const VARIABLE = /^\s*@([^\s=]+)\s*=(.*)$/;
const METHOD = /^([A-Z]{3,}|get|post|put|patch|delete|head|options)\s+(?!HTTP\/)(\S.*)$/;
const ADDRESS =
  /^(\w+:\/\/|\{\{|\/|localhost\b|\[[\da-f:]+\]|[\w-]+(\.[\w-]+)+([:/?]|$)|[\w-]+:\d)/i;
const HANDLER = /^(>\s*\{%|> +\S+\.[mc]?[jt]s\s*$|\?\? )/;
const AFTER_BODY = /^(>\s*\{%|> +\S+\.[mc]?[jt]s\s*$|>>!? +\S|<> +\S|\?\? )/;
/** httpYac's script, or a response that is written under its request. */
const FOREIGN_BLOCK = /^(\{\{(\+|@\w+[ \w]*)?\s*$|HTTP\/[\d.]+ +\d{3}\b)/;

export function parseFile(source: SourceFile): WrittenFile {
  const file: WrittenFile = { source, requests: [], variables: [], commands: [] };
  let block: Line[] = [];
  let title = '';
  for (const [index, text] of [...source.text.split('\n'), '###'].entries()) {
    if (!text.startsWith('###')) {
      block.push({ place: { file: source.name, line: index + 1 }, text });
      continue;
    }
    const request = parseBlock(block.reverse(), title, file);
    if (request) file.requests.push(request);
    block = [];
    title = text.replace(/^#+|(?<!#)#+\s*$/g, '').trim();
  }
  return file;
}

/** The next line is the last of `lines`. */
function parseBlock(lines: Line[], title: string, file: WrittenFile): WrittenRequest | undefined {
  const comments: string[] = [];
  const directives = new Map<string, string>();
  const [, titleName] = /^@name[ =]+(\S+)/.exec(title) ?? [];
  if (titleName) directives.set('name', titleName);
  const before: Script[] = [];
  for (let line; (line = lines.pop());) {
    const { place } = line;
    const text = line.text.trim();
    const comment = COMMENT.exec(text)?.[1];
    const [, directive, setting = ''] = /^@([\w-]+)[\s=]*(.*)$/.exec(comment ?? '') ?? [];
    const [, name, value = ''] = VARIABLE.exec(text) ?? [];
    if (directive) directives.set(directive, setting);
    else if (comment) comments.push(comment);
    else if (name) file.variables.push({ place, name, text: value.trim() });
    else if (text.startsWith('<')) before.push(parseScript(line, lines));
    else if (/^(run|import) /.test(text)) file.commands.push(line);
    else if (text !== '' && comment === undefined) {
      return { place, title, comments, directives, before, ...parseMessage(line, lines) };
    }
  }
  if (before[0]) throw sourceError(before[0].place, 'no request follows this script');
  return undefined;
}

type Message = Omit<WrittenRequest, 'place' | 'title' | 'comments' | 'directives' | 'before'>;

function parseMessage(first: Line, lines: Line[]): Message {
  const start = first.text.trim();
  if (/^curl\s/i.test(start)) {
    const command = [first];
    for (let line; (line = lines.at(-1)) && !HANDLER.test(line.text); lines.pop())
      command.push(line);
    const url = command.map(({ text }) => text).join('\n');
    return { method: 'CURL', url, headers: [], body: [], ...parseHandlers(lines) };
  }
  const [, method, rest = start] = METHOD.exec(start) ?? [];
  if (!method && !ADDRESS.test(start)) {
    throw sourceError(
      first.place,
      `expected a request, such as GET and a URL, found "${truncate(start, 40)}"`,
    );
  }
  let target = rest;
  for (let next; (next = lines.at(-1)); lines.pop()) {
    if (/^\s*[?&](?!\? )|^\s+(\/(?!\/)|HTTP\/|(?![\w-]+ *:)[^\s#/])/.test(next.text)) {
      target += next.text.trim().replace(/^HTTP\//, ' $&');
    } else if (!COMMENT.test(next.text)) break;
  }
  const [, url = '', version] = /^(.*?)(?:\s+HTTP\/([\d.]+.*))?$/.exec(target) ?? [];
  const headers = parseHeaders(lines);
  const isMultipart = headers.some(([, value]) => /^(multipart|message)\//i.test(value));
  const body = parseBody(lines, isMultipart);
  return {
    method: method?.toUpperCase() ?? 'GET',
    url,
    version,
    headers,
    body,
    ...parseHandlers(lines),
  };
}

const isAfterBody = (text: string): boolean => AFTER_BODY.test(text) || FOREIGN_BLOCK.test(text);

function parseHeaders(lines: Line[]): [string, string][] {
  const headers: [string, string][] = [];
  for (let line; (line = lines.at(-1)); lines.pop()) {
    const text = line.text.trim();
    if (text === '' || isAfterBody(text)) break;
    if (COMMENT.test(text)) continue;
    const [, name, value = ''] =
      /^((?:[\w!$%&'*+.^`|~-]|\{\{[^{}]*\}\})+)\s*:(.*)$/.exec(text) ?? [];
    if (!name) {
      throw sourceError(
        line.place,
        `expected a header, or an empty line before the body, found "${truncate(text, 40)}"`,
      );
    }
    headers.push([name, value.trim()]);
  }
  return headers;
}

/** A multipart body may hold whole HTTP messages. */
function parseBody(lines: Line[], isMultipart: boolean): Line[] {
  const body: Line[] = [];
  const isEnd = (text: string): boolean =>
    isMultipart ? AFTER_BODY.test(text) : isAfterBody(text);
  for (let line; (line = lines.at(-1)) && !isEnd(line.text); lines.pop()) {
    if (!COMMENT.test(line.text)) body.push(line);
  }
  const isContent = ({ text }: Line): boolean => text.trim() !== '';
  return body.slice(Math.max(0, body.findIndex(isContent)), body.findLastIndex(isContent) + 1);
}

function parseHandlers(lines: Line[]): Pick<WrittenRequest, 'after' | 'foreign'> {
  const after: Script[] = [];
  const foreign: Line[] = [];
  for (let line; (line = lines.pop());) {
    const text = line.text.trim();
    // `>>` saves the response, and `<>` names one that was saved.
    if (text === '' || COMMENT.test(text) || /^(>>|<>)/.test(text)) continue;
    if (text.startsWith('>')) after.push(parseScript(line, lines));
    else if (text.startsWith('??')) foreign.push(line);
    else if (FOREIGN_BLOCK.test(text)) {
      const rest = lines.splice(0).reverse();
      foreign.push({ ...line, text: [line, ...rest].map((one) => one.text).join('\n') });
    } else
      throw sourceError(
        line.place,
        `expected ### before another request, found "${truncate(text, 40)}"`,
      );
  }
  return { after, foreign };
}

function parseScript({ place, text: first }: Line, lines: Line[]): Script {
  const rest = first.trim().slice(1).trim();
  if (!rest.startsWith('{%')) return { place, text: rest, isPath: true };
  const code = [rest.slice(2)];
  while (!code.at(-1)?.trimEnd().endsWith('%}')) {
    const line = lines.pop();
    if (!line) throw sourceError(place, 'the script that starts here is not closed with %}');
    code.push(line.text);
  }
  return { place, text: code.join('\n').trimEnd().slice(0, -2), isPath: false };
}
