import { isSensitiveName } from '../../../language/sensitive.js';
import { toSnakeCase } from '../../names.js';
import { mergePieces, toLiteral, type Operand, type Pieces } from '../templates.js';
import { UniqueNames } from '../unique-names.js';
import {
  canBeCredential,
  findAuthScheme,
  findCredentials,
  isCredential,
  isDistinctive,
  MIN_CREDENTIAL_LENGTH,
  type FoundCredential,
} from './credentials.js';
import { formatEnvLine } from './env-file.js';

/** The process's own variable would win over `.env`, and GitHub refuses its own prefix. */
const TAKEN_NAME =
  /^(?:\d|GITHUB_|RUNNER_|ACTIONS_|INPUT_|NODE_|NPM_|(?:OLD)?PWD$|(?:PATH|HOME|USER|USERNAME|SHELL|LANG|TERM|CI|TE?MP|HOSTNAME)$)/;
const INDEX_KEY_LENGTH = 8;

export interface Secret {
  name: string;
  /** For `.env`. There is none if the file has it already, or if no source gives the value. */
  line?: string;
}

/** The credentials of a project, each under one name however often it is used. */
export class SecretStore {
  readonly secrets: Secret[] = [];
  /** Value → what to call it. It has those that were seen but are not needed, too. */
  readonly known = new Map<string, string>();
  /** The values of variables that are sent as a credential. */
  readonly variableValues = new Set<string>();
  /** The names from `declare`, by their labels. */
  readonly declared = new Map<string, string>();
  readonly passedOn = new Set<string>();
  private readonly operands = new Map<string, Operand>();
  private readonly names: UniqueNames;
  /** The distinctive values by their start, so that a text is searched for all at once. */
  private readonly index = new Map<string, string[]>();

  /** `earlier` is that of a first pass: a value may be used before the place that gives it away. */
  constructor(
    private readonly existing: Readonly<Record<string, string>>,
    earlier?: SecretStore,
  ) {
    this.names = new UniqueNames('_', [...Object.keys(existing), ...(earlier?.passedOn ?? [])]);
    for (const [value, name] of earlier?.known ?? []) this.note(name, value);
    for (const value of earlier?.variableValues ?? []) this.variableValues.add(value);
  }

  note(name: string, value: string): void {
    if (this.known.has(value) || !canBeCredential(value)) return;
    this.known.set(value, name);
    if (!isDistinctive(value)) return;
    const key = value.slice(0, INDEX_KEY_LENGTH);
    this.index.set(key, [...(this.index.get(key) ?? []), value]);
  }

  /** `value` is not empty, since an empty secret counts as not set. */
  read(name: string, value: string): Operand {
    this.note(name, value);
    const operand = this.operands.get(value) ?? this.add(name, value);
    this.operands.set(value, operand);
    return operand;
  }

  /** A secret that the source reads from the process, under this very name. */
  passOn(name: string): void {
    if (this.passedOn.has(name) || !/^\w+$/.test(name) || TAKEN_NAME.test(name.toUpperCase()))
      return;
    this.passedOn.add(name);
    this.secrets.push({ name });
  }

  /** A secret that the user has to set. */
  declare(label: string): string {
    const name = this.declared.get(label) ?? this.names.claim(toSecretName(label));
    if (!this.declared.has(label)) this.secrets.push({ name });
    this.declared.set(label, name);
    return name;
  }

  /** For the value of a header, a field or a variable of this name. */
  hideField(name: string, pieces: Pieces, isSecret = false, prefix = ''): Pieces {
    const literal = toLiteral(pieces);
    if (literal === undefined) {
      if (isSecret || isSensitiveName(name)) this.noteVariable(name, pieces);
      return this.hideInText(pieces);
    }
    const scheme = findAuthScheme(literal);
    const value = literal.slice(scheme.length);
    const isHidden = isSecret ? value.trim() !== '' : isCredential(name, value);
    if (!isHidden) return this.hideInText(pieces);
    const secretName = /^authorization$/i.test(name) ? 'token' : name;
    return mergePieces([scheme, this.read(`${prefix} ${secretName}`, value)]);
  }

  /** For a URL or a body, whose credentials are known by their look or by a name beside them. */
  hideInText(pieces: Pieces): Pieces {
    const hidden = pieces.flatMap((piece) =>
      typeof piece === 'string'
        ? this.split(piece, 'data', (name, value) => this.read(name, value))
        : [piece],
    );
    return mergePieces(hidden);
  }

  hasCredential(text: string): boolean {
    return findCredentials(text, 'data').length > 0 || this.findKnown(text).length > 0;
  }

  /** For a comment, a name or a description. */
  redact(text: string): string {
    const pieces = this.split(text, 'code', () => '***');
    return pieces
      .join('')
      .replace(/(["'`])([^"'`\n]+)\1/g, (quoted, mark: string, inner: string) => {
        const isHidden =
          inner.length >= MIN_CREDENTIAL_LENGTH && this.known.has(inner) && !isSensitiveName(inner);
        return isHidden ? `${mark}***${mark}` : quoted;
      });
  }

  /** A variable that is all of a credential is one, whatever it is called. */
  private noteVariable(name: string, pieces: Pieces): void {
    const [first, second] = pieces;
    const hasScheme = typeof first === 'string' && findAuthScheme(first) === first;
    const only = hasScheme ? second : first;
    if (typeof only !== 'object' || pieces.length > (hasScheme ? 2 : 1)) return;
    for (const text of only.texts?.filter(canBeCredential) ?? []) {
      this.variableValues.add(text);
      this.note(name, text.slice(findAuthScheme(text).length));
    }
  }

  private split<T>(
    text: string,
    kind: 'data' | 'code',
    replace: (name: string, value: string) => T,
  ): (string | T)[] {
    const found = [...findCredentials(text, kind), ...this.findKnown(text)];
    found.sort((a, b) => a.start - b.start || b.end - a.end);
    const pieces: (string | T)[] = [];
    let offset = 0;
    for (const { start, end, name } of found) {
      if (start < offset) continue;
      pieces.push(text.slice(offset, start), replace(name, text.slice(start, end)));
      offset = end;
    }
    return [...pieces, text.slice(offset)];
  }

  private findKnown(text: string): FoundCredential[] {
    const found: FoundCredential[] = [];
    for (let start = 0; this.index.size > 0 && start <= text.length - INDEX_KEY_LENGTH; start++) {
      for (const value of this.index.get(text.slice(start, start + INDEX_KEY_LENGTH)) ?? []) {
        if (!text.startsWith(value, start)) continue;
        found.push({ start, end: start + value.length, name: this.known.get(value) ?? '' });
      }
    }
    return found;
  }

  private add(label: string, value: string): Operand {
    const fitsInFile = formatEnvLine('NAME', value) !== undefined;
    const stored = fitsInFile ? value : Buffer.from(value).toString('base64');
    const base = toSecretName(label) + (fitsInFile ? '' : '_BASE64');
    const existingName = Object.keys(this.existing).find(
      (name) => name.startsWith(base) && /^\w+$/.test(name) && this.existing[name] === stored,
    );
    const name = existingName ?? this.names.claim(base);
    this.secrets.push({ name, line: existingName ? undefined : formatEnvLine(name, stored) });
    const code = fitsInFile ? `secrets.${name}` : `from_base64(secrets.${name})`;
    return { code, type: 'text', texts: [value], isSecret: true };
  }
}

function toSecretName(label: string): string {
  const words = toSnakeCase(label.normalize('NFKD').replace(/[^ -~]/g, '')).toUpperCase();
  const name = words.replace(/^X_/, '').slice(0, 60) || 'SECRET';
  return TAKEN_NAME.test(name) ? `API_${name}` : name;
}
