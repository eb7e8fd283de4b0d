import type { Value } from '../../../../language/value.js';
import type {
  ImportedAuth,
  ImportedBody,
  ImportedCollection,
  ImportedPairs,
  ImportedRequest,
  ImportedText,
  SourcePlace,
  Untranslated,
} from '../../model.js';
import { toLiteral } from '../shared/expressions.js';
import { withDefaultHeader, withoutHeader } from '../shared/requests.js';
import { untranslated } from '../shared/untranslated.js';
import type { Placeholders } from './placeholders.js';

export type Note = ImportedCollection['notes'][number];

/** What a request sends, as its URL, body, auth and settings are read in turn. */
export class RequestDraft {
  url: ImportedText = [];
  query: ImportedPairs = [];
  headers: ImportedPairs = [];
  auth: ImportedAuth | undefined;
  body: ImportedBody | undefined;
  private credentialName: string | undefined;
  readonly options: Record<string, Value> = {};
  readonly untranslated: Untranslated[] = [];

  constructor(
    private readonly placeholders: Placeholders,
    private readonly notes: Note[],
  ) {}

  readText(text: string, place: SourcePlace): ImportedText {
    return this.placeholders.read(text, (reason, code) => this.leaveOut(place, reason, code));
  }

  /** Undefined if a variable is part of it, since the file is copied now. */
  readFilePath(path: string, place: SourcePlace): string | undefined {
    const literal = toLiteral(this.readText(path, place));
    if (literal === undefined) this.leaveOut(place, 'the path of a file has a variable', path);
    return literal;
  }

  setHeader(name: ImportedText, value: ImportedText): void {
    const literal = toLiteral(name);
    const others = literal === undefined ? this.headers : withoutHeader(this.headers, literal);
    this.headers = [...others, [name, value]];
  }

  setDefaultHeader(name: string, value: string): void {
    this.headers = withDefaultHeader(this.headers, name, value);
  }

  setApiKey(name: ImportedText, value: ImportedText, isInQuery: boolean): void {
    if (isInQuery) this.query = [...this.query, [name, value]];
    else this.setHeader(name, value);
    this.credentialName = toLiteral(name)?.trim();
  }

  /** Both tools always ask for compression. That matters only to a check that looks at it. */
  askForCompression(checks: readonly string[]): void {
    if (checks.some((code) => /content-encoding/i.test(code))) {
      this.setDefaultHeader('Accept-Encoding', 'gzip, deflate, br');
    }
  }

  /** The request becomes a `todo`. */
  leaveOut(place: SourcePlace, reason: string, code = ''): void {
    if (this.untranslated.some((earlier) => earlier.reason === reason)) return;
    this.untranslated.push(untranslated(place, reason, code));
  }

  /** For a difference that seldom changes a verdict. What requests inherit is noted once. */
  note(place: SourcePlace, message: string): void {
    const isNoted = this.notes.some(
      (note) =>
        note.message === message &&
        note.place.line === place.line &&
        note.place.file === place.file,
    );
    if (!isNoted) this.notes.push({ place, message });
  }

  /** The fields of an `ImportedRequest` that say what is sent. */
  toFields(): Omit<ImportedRequest, 'name' | 'place' | 'method' | 'before' | 'after'> {
    const { url, query, headers, auth, credentialName, body, options } = this;
    return {
      url,
      headers,
      ...(query.length > 0 && { query }),
      ...(auth && { auth }),
      ...(credentialName && { credentialName }),
      ...(body && { body }),
      ...(Object.keys(options).length > 0 && { options }),
    };
  }
}

export function hasDotSegment(url: ImportedText): boolean {
  const text = url.map((piece) => (typeof piece === 'string' ? piece : 'x')).join('');
  return /^[^?]*\/(\.|%2e){1,2}(\/|\?|$)/i.test(text);
}

/** Without the fields that are empty. */
export function keepFilled(fields: Record<string, ImportedText>): Record<string, ImportedText> {
  return Object.fromEntries(Object.entries(fields).filter(([, text]) => text.length > 0));
}

export function lacksOAuthCredentials(fields: Record<string, ImportedText>): boolean {
  const needed = 'user' in fields ? ['password'] : ['client_id', 'client_secret'];
  return ['token_url', ...needed].some((name) => !(name in fields));
}
