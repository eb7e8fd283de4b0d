import { parseWrittenJson, stringifyJson, tryParseJson } from '../../../language/json.js';
import type { Value } from '../../../language/value.js';
import type { SecretStore } from '../secrets/secret-store.js';
import {
  mergePieces,
  printTextTemplate,
  removeParentheses,
  type Operand,
  type Pieces,
} from '../templates.js';
import { printNumber, toOrderedMap } from '../variables/print-value.js';

/** A string's content, a value outside quotes, or punctuation and other literal text. */
type Token = { string: Pieces } | Operand | string;

const MAX_DEPTH = 50;
const TOKEN = /[ \t\n\r]*(?:([{}[\]:,"]|[^\s{}[\]:,"]+)|$)/y;
const STRING_CONTENT = /[^"\\]*(?:\\[^][^"\\]*)*/y;

/** The source's tool puts text in as it is, so it may well be escaped already. */
export const needsNoEscape = ({ texts = [], isSecret }: Operand): boolean =>
  isSecret === true || texts.every((text) => !/["\\\0-\x1f]/.test(text));

/** The value for `json`, if that sends the same as this text, apart from white space. */
export function toJsonValue(pieces: Pieces, secrets: SecretStore): Value | undefined {
  const tokens = tokenize(pieces);
  if (!tokens || (tokens[0] !== '{' && tokens[0] !== '[')) return undefined;
  // Tried first with no secrets, which would be left over if it failed halfway.
  if (new JsonReader(tokens).readAll() === undefined) return undefined;
  return new JsonReader(tokens, secrets).readAll();
}

function tokenize(pieces: Pieces): Token[] | undefined {
  const tokens: Token[] = [];
  let content: (string | Operand)[] | undefined;
  for (const piece of pieces) {
    if (typeof piece !== 'string') {
      if (content && !needsNoEscape(piece)) return undefined;
      (content ?? tokens).push(piece);
      continue;
    }
    for (let offset = 0; offset < piece.length;) {
      const pattern = content ? STRING_CONTENT : TOKEN;
      pattern.lastIndex = offset;
      const match = pattern.exec(piece);
      if (!match) return undefined;
      offset = pattern.lastIndex;
      if (!content) {
        if (match[1] === '"') content = [];
        else if (match[1] !== undefined) tokens.push(match[1]);
        continue;
      }
      const text = tryParseJson(`"${match[0]}"`);
      if (typeof text !== 'string' || piece[offset] === '\\') return undefined;
      content.push(text);
      if (piece[offset++] !== '"') continue;
      tokens.push({ string: mergePieces(content) });
      content = undefined;
    }
  }
  return content ? undefined : tokens;
}

/** Each method gives undefined for what is not JSON, or would be sent differently. */
class JsonReader {
  private index = 0;

  constructor(
    private readonly tokens: readonly Token[],
    private readonly secrets?: SecretStore,
  ) {}

  readAll(): Value | undefined {
    const value = this.readValue('', 0);
    return this.index === this.tokens.length ? value : undefined;
  }

  private readValue(name: string, depth: number): Value | undefined {
    const token = this.tokens[this.index++];
    if (token === undefined || depth > MAX_DEPTH) return undefined;
    if (token === '{') return this.readMap(depth);
    if (token === '[') return this.readList(name, depth);
    if (typeof token === 'string') return this.readLiteral(name, token);
    if ('string' in token)
      return printTextTemplate(this.secrets?.hideField(name, token.string) ?? token.string);
    if (token.type === 'number') return `{{ ${removeParentheses(token.code)} }}`;
    const isJsonText =
      token.type === 'text' && token.texts?.every((text) => tryParseJson(text) !== undefined);
    return isJsonText ? `{{ from_json(${removeParentheses(token.code)}) }}` : undefined;
  }

  private readLiteral(name: string, text: string): Value | undefined {
    if (tryParseJson(text) === undefined) return undefined;
    const value = parseWrittenJson(text);
    if (stringifyJson(value) !== text || /\d[eE]/.test(text)) return undefined;
    return this.secrets && /\d/.test(text) ? printNumber(name, value, this.secrets) : value;
  }

  private readList(name: string, depth: number): Value | undefined {
    const items: Value[] = [];
    if (this.take(']')) return items;
    do {
      const item = this.readValue(name, depth + 1);
      if (item === undefined) return undefined;
      items.push(item);
    } while (this.take(','));
    return this.take(']') ? items : undefined;
  }

  private readMap(depth: number): Value | undefined {
    const entries = new Map<string, Value>();
    if (this.take('}')) return {};
    do {
      const token = this.tokens[this.index++];
      if (typeof token !== 'object' || !('string' in token) || !this.take(':')) return undefined;
      const key = printTextTemplate(token.string);
      const value = this.readValue(key, depth + 1);
      if (value === undefined || entries.has(key)) return undefined;
      entries.set(key, value);
    } while (this.take(','));
    return this.take('}') ? toOrderedMap([...entries]) : undefined;
  }

  private take(punctuation: string): boolean {
    const isNext = this.tokens[this.index] === punctuation;
    if (isNext) this.index++;
    return isNext;
  }
}
