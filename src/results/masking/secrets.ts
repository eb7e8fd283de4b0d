import { isSensitiveName } from '../../language/sensitive.js';
import { isMap, isNumber, type Value } from '../../language/value.js';
import { Finder, type Range } from './finder.js';
import { headerValues, namedValues } from './named-values.js';
import { MOST_LAYERS, spellingsOf, unescaped } from './spellings.js';

/** A value that is only named like a secret is masked elsewhere too from this length, and inside words from the next. */
const SHORTEST = 4;
const DISTINCTIVE = 8;
const COMMON_WORDS = /^(?:true|false|null|none|string|bearer|basic|required|invalid|missing|expired|deleted|\*+)$/i;

/** The values that a run must not show. It grows as responses come in. */
export class Secrets {
  private readonly declared = new Set<string>();
  private readonly guessed = new Set<string>();
  private readonly finder = new Finder();

  constructor(private readonly onSecret?: (secret: string) => void) {}

  /** Goes up with each new secret, so that what was masked earlier can be masked again. */
  get version(): number {
    return this.declared.size + this.guessed.size;
  }

  /** Masks a value wherever it appears, however short. */
  add(secret: string): void {
    if (secret.trim() === '' || this.declared.has(secret)) return;
    this.declared.add(secret);
    for (const spelling of spellingsOf(secret)) this.finder.add(spelling, false);
    if (!this.guessed.has(secret) || secret.length < DISTINCTIVE) this.onSecret?.(secret);
  }

  /** Every text and number in a value. */
  addAll(value: Value): void {
    for (const leaf of leavesOf(value)) this.add(leaf);
  }

  /** Takes the fields of a value that are named like a password or a token. */
  addFromFields(value: Value, name = ''): void {
    if (isMap(value)) for (const [key, field] of Object.entries(value)) this.addFromFields(field, key);
    else if (Array.isArray(value)) for (const item of value) this.addFromFields(item, name);
    else if (isSensitiveName(name)) for (const leaf of leavesOf(value)) this.suspect(leaf);
  }

  /** The same, in a body or a URL. */
  addFromText(text: string): void {
    for (const range of namedValues(text)) {
      const written = text.slice(...range);
      this.suspect(written);
      // A "+" is a space only in a form, so both readings are kept.
      for (const reading of [written, written.replaceAll('+', '%2B')]) this.suspect(unescaped(reading)?.text ?? '');
    }
  }

  addFromHeaders(headers: readonly (readonly [string, string])[]): void {
    for (const [name, value] of headers) {
      if (name === 'location') this.addFromText(value);
      for (const range of headerValues(name, value)) {
        const secret = value.slice(...range).replace(/^"(.*)"$/, '$1');
        // Most short cookies are settings such as a language.
        if (secret.length >= DISTINCTIVE || !/cookie$/i.test(name)) this.suspect(secret);
        if (/^basic /i.test(value))
          this.suspect(
            Buffer.from(secret, 'base64')
              .toString()
              .replace(/^[^:]*:?/, ''),
          );
      }
    }
  }

  appearIn(text: string): boolean {
    return this.find(text).length > 0;
  }

  /** Where secrets stand in `text`, in any spelling. The ranges may overlap. */
  find(text: string, layers = MOST_LAYERS): Range[] {
    if (this.finder.isEmpty) return [];
    const ranges = this.finder.find(text);
    const inner = layers > 0 ? unescaped(text) : undefined;
    if (inner)
      for (const [start, end] of this.find(inner.text, layers - 1))
        ranges.push([inner.origins[start]!, inner.origins[end]!]);
    return ranges;
  }

  private suspect(value: string): void {
    if (
      value.trim().length < SHORTEST ||
      COMMON_WORDS.test(value) ||
      this.guessed.has(value) ||
      this.declared.has(value)
    )
      return;
    this.guessed.add(value);
    for (const spelling of spellingsOf(value))
      this.finder.add(spelling, spelling === value && value.length < DISTINCTIVE);
    if (value.length >= DISTINCTIVE) this.onSecret?.(value);
  }
}

function leavesOf(value: Value): string[] {
  if (typeof value === 'string' || isNumber(value)) return [String(value)];
  return Array.isArray(value) || isMap(value) ? Object.values(value).flatMap(leavesOf) : [];
}
