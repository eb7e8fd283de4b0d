import { tryParseJson } from '../../language/json.js';
import { preview } from '../../language/preview.js';
import { isSensitiveName } from '../../language/sensitive.js';
import { isMap, isNumber, type Value } from '../../language/value.js';
import { Finder, type Range } from './finder.js';
import { credentialsIn } from './header-values.js';
import { namedValues } from './named-values.js';
import { MOST_LAYERS, spellingsOf, unescaped } from './spellings.js';

/** A value that is only named like a secret is masked elsewhere too from this length, and inside words from the next. */
const SHORTEST = 4;
const DISTINCTIVE = 8;
const COMMON_WORDS =
  /^(?:true|false|null|none|string|bearer|basic|required|invalid|missing|expired|deleted|password|token|\*+)$/i;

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
    for (const part of partsOf(secret)) this.suspect(part);
  }

  /** Every text and number in a value. */
  addAll(value: Value): void {
    for (const leaf of leavesOf(value)) this.add(leaf);
  }

  /** Takes the fields of a value that are named like a password or a token. */
  addFromFields(value: Value, name = ''): void {
    if (!Array.isArray(value) && !isMap(value)) {
      if (isSensitiveName(name)) for (const leaf of leavesOf(value)) this.suspect(leaf);
      return;
    }
    if (isSensitiveName(name.replace(/s$/, ''))) this.addFromText(preview({ [name]: value }, 1_000_000));
    for (const [key, field] of Object.entries(value)) this.addFromFields(field, Array.isArray(value) ? name : key);
  }

  /** The same, in a body or a URL. In a reply, a value with spaces is a message, as in `"password": "is too short"`. */
  addFromText(text: string, isReply = false): void {
    for (const range of namedValues(text)) {
      const written = text.slice(...range);
      if (isReply && /^(?!bearer |basic |-----)\S+ /i.test(written)) continue;
      this.suspect(written);
      // A "+" is a space only in a form, so both readings are kept.
      for (const reading of [written, written.replaceAll('+', '%2B')]) this.suspect(unescaped(reading)?.text ?? '');
    }
  }

  addFromHeaders(headers: readonly (readonly [string, string])[]): void {
    for (const [name, value] of headers) {
      if (name === 'location') this.addFromText(value);
      for (const credential of credentialsIn(name, value)) this.suspect(credential);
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

/** What may turn up without the rest: the values of a secret that is JSON, and the path and query of one that is a URL. */
function partsOf(secret: string): string[] {
  if (/^\s*[[{]/.test(secret)) return leavesOf(tryParseJson(secret) ?? null);
  const url = secret.includes('://') ? URL.parse(secret) : null;
  if (!url) return [];
  // A path of plain words, such as /api/v1, is in every URL of the run and tells nothing.
  const segments = url.pathname
    .split('/')
    .filter((segment) => segment.length >= DISTINCTIVE && /[A-Z\d]/.test(segment));
  return [unescaped(url.password)?.text ?? url.password, ...segments, ...url.searchParams.values()];
}
