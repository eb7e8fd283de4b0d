import { sourceError, type SourceFile } from '../source-file.js';
import { Cursor } from '../shared/cursor.js';
import { parseAssert, parseCapture } from './parse-queries.js';
import { parseBodyValue, parseFile, parseKey, parseLineValue } from './parse-values.js';
import type { Body, Entry, Pair, Response, SectionName } from './syntax.js';

const REQUEST_SECTIONS = new Map<string, SectionName>([
  ['Query', 'query'],
  ['QueryStringParams', 'query'],
  ['Form', 'form'],
  ['FormParams', 'form'],
  ['Multipart', 'multipart'],
  ['MultipartFormData', 'multipart'],
  ['Cookies', 'cookies'],
  ['BasicAuth', 'basicAuth'],
  ['Options', 'options'],
]);
const SECTION = /\[(?!true|false|null)([A-Za-z]+)\](?![^\s#])/y;
const PAIR = /(?!\[[[\d-]*[{"])(?:[^\s:#\\{"`<,]|\\.|\{\{[^{}\n]*\}\}|(?<=\\u)\{)+[ \t]*:/y;
const ASSERT = /(?!(?:file|hex|base64),|(?:true|false|null)\b)[a-z]/y;
const RESPONSE = /HTTP(?:\/([\d.]+|\*))?(?=\s|$)/y;

class EntryParser {
  private readonly cursor: Cursor;
  /** The blank lines and comments before the cursor. */
  private skipped: string;

  constructor(file: SourceFile) {
    this.cursor = new Cursor(file);
    this.skipped = `\n${this.cursor.skipBlankLines()}`;
  }

  parseEntries(): Entry[] {
    const entries: Entry[] = [];
    while (!this.cursor.isAtEnd) entries.push(this.parseEntry());
    return entries;
  }

  private parseEntry(): Entry {
    const { cursor } = this;
    const { place } = cursor;
    const comment = readLastComment(this.skipped);
    const [method] = cursor.expect(
      /(?!HTTP\b)[A-Z]+(?=[ \t])/y,
      'a request, such as GET and a URL',
    );
    const url = parseLineValue(cursor);
    if (url.length === 0) throw cursor.unexpected('a URL');
    this.nextLine();
    const headers = this.parsePairs();
    const sections: Entry['sections'] = {
      query: [],
      form: [],
      multipart: [],
      cookies: [],
      basicAuth: [],
      options: [],
    };
    for (let name; (name = this.parseSectionName([...REQUEST_SECTIONS.keys()], 'request'));) {
      const section = REQUEST_SECTIONS.get(name) ?? 'options';
      sections[section].push(...this.parsePairs(section === 'multipart'));
    }
    const body = this.parseBody();
    return { place, comment, method, url, headers, sections, body, response: this.parseResponse() };
  }

  private parseResponse(): Response | undefined {
    const { cursor } = this;
    const { place, offset } = cursor;
    const heading = cursor.take(RESPONSE);
    if (!heading) return undefined;
    const [, digits] = cursor.expect(/[ \t]+(?:(\d{3})\b|\*)/y, 'a status or *');
    const source = cursor.textFrom(offset);
    this.nextLine();
    const response: Response = {
      place,
      source,
      version: heading[1] ?? '*',
      status: digits === undefined ? undefined : Number(digits),
      headers: this.parsePairs(),
      captures: [],
      asserts: [],
    };
    for (let name; (name = this.parseSectionName(['Captures', 'Asserts'], 'response'));) {
      if (name === 'Captures') response.captures.push(...this.parseLines(PAIR, parseCapture));
      else response.asserts.push(...this.parseLines(ASSERT, parseAssert));
    }
    return { ...response, body: this.parseBody() };
  }

  private parseSectionName(known: string[], owner: string): string | undefined {
    const name = this.cursor.take(SECTION)?.[1];
    if (name === undefined) return undefined;
    if (!known.includes(name)) {
      const message = `a ${owner} has no section [${name}]; it may have ${known.join(', ')}`;
      throw sourceError(this.cursor.place, message);
    }
    this.nextLine();
    return name;
  }

  private parsePairs(allowsFiles = false): Pair[] {
    return this.parseLines(PAIR, (cursor) => {
      const { place, offset } = cursor;
      const name = parseKey(cursor);
      cursor.expect(/[ \t]*:[ \t]*/y, 'a colon');
      const file = allowsFiles ? parseFile(cursor) : undefined;
      const value = parseLineValue(cursor);
      return { place, name, value, file, source: cursor.textFrom(offset) };
    });
  }

  private parseBody(): Body | undefined {
    const { place, offset } = this.cursor;
    const value = parseBodyValue(this.cursor);
    if (!value) return undefined;
    const source = this.cursor.textFrom(offset);
    this.nextLine();
    return { place, source, value };
  }

  private parseLines<T>(start: RegExp, parseLine: (cursor: Cursor) => T): T[] {
    const lines: T[] = [];
    while (this.cursor.peek(start)) {
      lines.push(parseLine(this.cursor));
      this.nextLine();
    }
    return lines;
  }

  private nextLine(): void {
    this.cursor.endLine();
    this.skipped = this.cursor.skipBlankLines();
  }
}

/** The last run of comment lines, without rules such as `# ---- title ----`. */
function readLastComment(skipped: string): string[] {
  const lines =
    skipped
      .trim()
      .split(/\n\s*\n/)
      .at(-1)
      ?.split('\n') ?? [];
  return lines
    .map((line) => line.replace(/^[\s#=*-]+|(?<![\s#=*-])[\s#=*-]+$/g, ''))
    .filter(Boolean);
}

export function parseEntries(file: SourceFile): Entry[] {
  return new EntryParser(file).parseEntries();
}
