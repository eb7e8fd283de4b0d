import { preview } from '../../language/preview.js';
import type { TextRange } from '../../language/ranges.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { isMap, unwrapSingleItem, type Value } from '../../language/value.js';
import { listEncodings } from './encodings.js';
import {
  AUTH_SCHEME,
  isErrorMessage,
  isReceivedMessage,
  listTokenWords,
} from './error-messages.js';
import { decodeEscapes, MAX_ESCAPE_LAYERS, toOriginalRange } from './escapes.js';
import { extractCredentials } from './header-values.js';
import { findNamedValues } from './named-values.js';
import { isCredential, isDescriptive, listLeaves, splitSecret } from './secret-parts.js';
import { TextFinder } from './text-finder.js';
import { collectJwts, listRedirectCodes } from './token-formats.js';
import { findInWrappedLines, mayHaveLineBreak } from './wrapped-lines.js';
import { hasErrorStatus, toStatusFields } from '../status.js';

/** Where a value was found. What a service sends under a name like `token` may be a message. */
export type Origin = 'request' | 'response' | 'error-response';

export const toResponseOrigin = (status?: number | string): Origin =>
  hasErrorStatus(toStatusFields(status)) ? 'error-response' : 'response';

/** A value that is only named like a secret is masked elsewhere too from this length on. */
const MIN_INFERRED_LENGTH = 4;
/** From this length on, it is masked even inside a word. */
const MIN_DISTINCTIVE_LENGTH = 8;
const COMMON_WORDS =
  /^(?:true|false|null|none|string|bearer|basic|required|invalid|missing|expired|deleted|password|token|\*+)$/i;
/** As short as a card's security code. */
const MIN_CREDENTIAL_LENGTH = 3;
const MAX_MESSAGES = 10_000;

/** The values that a run must not show. It grows as responses come in. */
export class Secrets {
  /** The lines, as `file:line`, in which a key such as `554` is no FIX password. */
  nonFixLines: ReadonlySet<string> = new Set();
  private readonly declared = new Set<string>();
  private readonly inferred = new Set<string>();
  private readonly messages = new Set<string>();
  private readonly finder = new TextFinder();

  constructor(private readonly onSecret?: (secret: string) => void) {}

  /** Goes up with each new secret, so that what was masked earlier can be masked again. */
  get version(): number {
    return this.declared.size + this.inferred.size;
  }

  /** Masks a value wherever it appears, however short. */
  add(secret: string): void {
    if (secret.trim() === '' || this.declared.has(secret)) return;
    this.declared.add(secret);
    for (const encoding of listEncodings(secret)) this.finder.add(encoding, false);
    const wasReported = this.inferred.has(secret) && secret.length >= MIN_DISTINCTIVE_LENGTH;
    if (!wasReported) this.onSecret?.(secret);
    for (const part of splitSecret(secret)) this.addInferred(part);
  }

  /** Adds a value that is marked `secret`. Of a map or a list, only what is worth hiding. */
  addAll(marked: Value): void {
    const value = unwrapSingleItem(marked);
    const isCollection = Array.isArray(value) || isMap(value);
    for (const leaf of listLeaves(value)) {
      if (!isCollection) this.add(leaf.text);
      else if (isCredential(leaf)) this.addInferred(leaf.text, MIN_CREDENTIAL_LENGTH);
      else if (!isDescriptive(leaf)) this.addInferred(leaf.text);
    }
  }

  /** Adds the fields of a value that are named like a password or a token, and its JWTs. */
  addFromFields(value: Value, name = '', origin: Origin = 'request'): void {
    if (!Array.isArray(value) && !isMap(value)) {
      if (!isSensitiveName(name)) {
        if (typeof value === 'string') this.addJwts(value);
        return;
      }
      for (const { text } of listLeaves(value)) {
        if (!this.noteMessage(text, origin)) this.addInferred(text);
      }
      return;
    }
    const singularName = name.replace(/s$/, '');
    if (isSensitiveName(singularName)) {
      this.addFromText(preview({ [name]: value }, 1_000_000), origin);
    }
    for (const [key, field] of Object.entries(value)) {
      this.addFromFields(field, Array.isArray(value) ? name : key, origin);
    }
  }

  /** The same for a body or a URL. */
  addFromText(text: string, origin: Origin = 'request'): void {
    for (const [start, end] of findNamedValues(text)) {
      const value = text.slice(start, end);
      const isListItem = /\[\s*"$/.test(text.slice(Math.max(0, start - 20), start));
      if (!this.noteMessage(value, origin, isListItem)) this.addEncoded(value);
    }
  }

  addFromHeaders(headers: readonly (readonly [string, string])[]): void {
    for (const [name, value] of headers) {
      if (name === 'location') this.addFromRedirect(value);
      else this.addJwts(value);
      for (const credential of extractCredentials(name, value)) this.addInferred(credential);
    }
  }

  /** A code that the request itself had, as in `/products?code=A123`, was not granted to it. */
  addRedirectCodes(target: string, requestUrl: string): void {
    const ownValues = requestUrl.split('&').map((pair) => pair.slice(pair.indexOf('=') + 1));
    for (const code of listRedirectCodes(target)) {
      if (!ownValues.includes(code)) this.addEncoded(code);
    }
  }

  /** Whether a value that is named like a credential only says what is wrong with one. */
  isMessage(value: string): boolean {
    return this.messages.has(value) || isErrorMessage(value);
  }

  appearIn(text: string): boolean {
    return this.find(text).length > 0;
  }

  /** Finds the secrets in `text`, in any encoding. The ranges may overlap. */
  find(text: string): TextRange[] {
    if (this.finder.isEmpty) return [];
    const ranges = this.findEscaped(text);
    if (!mayHaveLineBreak(text)) return ranges;
    return ranges.concat(findInWrappedLines(text, this.findEscaped));
  }

  private readonly findEscaped = (text: string, layersLeft = MAX_ESCAPE_LAYERS): TextRange[] => {
    const ranges = this.finder.find(text);
    const decoded = layersLeft > 0 ? decodeEscapes(text) : undefined;
    if (!decoded) return ranges;
    for (const range of this.findEscaped(decoded.text, layersLeft - 1)) {
      ranges.push(toOriginalRange(decoded, range));
    }
    return ranges;
  };

  /** Returns whether the value is a message. If so, only the tokens that it quotes are added. */
  private noteMessage(value: string, origin: Origin, isListItem = false): boolean {
    if (origin === 'request') return false;
    if (this.messages.has(value)) return true;
    if (!isReceivedMessage(value, origin === 'error-response', isListItem)) return false;
    if (this.messages.size < MAX_MESSAGES) this.messages.add(copyOf(value));
    for (const word of listTokenWords(decodeEscapes(value)?.text ?? value)) this.addInferred(word);
    return true;
  }

  private addFromRedirect(url: string): void {
    this.addFromText(url, 'response');
    // A redirect to a login page carries the next URL in its query.
    const decoded = decodeEscapes(url.replaceAll('+', '%2B'));
    if (decoded) this.addFromText(decoded.text, 'response');
  }

  private addJwts(text: string): void {
    if (!text.includes('eyJ')) return;
    const ranges: TextRange[] = [];
    collectJwts(text, ranges);
    for (const [start, end] of ranges) this.addInferred(text.slice(start, end));
  }

  private addEncoded(value: string): void {
    this.addInferred(value);
    // A "+" is a space only in a form, so it is decoded both ways.
    for (const encoded of [value, value.replaceAll('+', '%2B')]) {
      const decoded = decodeEscapes(encoded);
      if (decoded) this.addInferred(decoded.text);
    }
  }

  private addInferred(value: string, minLength = MIN_INFERRED_LENGTH): void {
    if (value.trim().length < minLength || COMMON_WORDS.test(value)) return;
    if (this.inferred.has(value) || this.declared.has(value)) return;
    this.inferred.add(value);
    const isDistinctive = value.length >= MIN_DISTINCTIVE_LENGTH;
    for (const encoding of listEncodings(value)) {
      const wholeWord = encoding === value && !isDistinctive;
      this.finder.add(encoding, wholeWord);
    }
    if (isDistinctive) this.onSecret?.(value);
    const credential = value.replace(AUTH_SCHEME, '');
    if (credential !== value && !credential.includes(' ')) this.addInferred(credential);
  }
}

/** A slice would keep the whole body in memory. */
const copyOf = (text: string): string => Buffer.from(text).toString();
