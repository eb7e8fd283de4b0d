import type { ImportedRequest, ImportedText } from '../model.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { mergePieces, printTemplate, toLiteral } from '../templates.js';
import { listScopes, toLoneRead } from './definitions.js';
import { toPlaceholder, type StaticVars } from './static-vars.js';
import type { Setting } from './var-table.js';

export const HAS_SCHEME = /^[a-z][a-z\d+.-]*:\/\//i;

/** The start that most of a collection's URLs share. */
export class BaseUrl {
  private constructor(
    private readonly prefix: ImportedText,
    private readonly statics: StaticVars,
    private readonly secrets: SecretStore,
  ) {}

  static find(
    requests: readonly ImportedRequest[],
    statics: StaticVars,
    secrets: SecretStore,
  ): BaseUrl | undefined {
    const counts = new Map<string, { prefix: ImportedText; count: number }>();
    for (const { url } of requests) {
      const prefix = splitUrl(url, statics)?.prefix;
      if (!prefix) continue;
      const key = JSON.stringify(prefix);
      // A variable says what its author meant to change, so it wins a tie.
      const weight = prefix.some((piece) => typeof piece !== 'string') ? 1.001 : 1;
      counts.set(key, { prefix, count: (counts.get(key)?.count ?? 0) + weight });
    }
    const [best] = [...counts.values()].sort((a, b) => b.count - a.count);
    return best && new BaseUrl(best.prefix, statics, secrets);
  }

  /** The rest of a URL that starts with it. */
  removeFrom(url: ImportedText): ImportedText | undefined {
    const parts = splitUrl(url, this.statics);
    return parts && JSON.stringify(parts.prefix) === JSON.stringify(this.prefix)
      ? parts.rest
      : undefined;
  }

  /** How a URL starts, if that is fixed and is something else. */
  findOtherStart(url: ImportedText): string | undefined {
    const prefix = this.removeFrom(url) ? undefined : splitUrl(url, this.statics)?.prefix;
    const texts = prefix?.map((piece) =>
      typeof piece === 'string'
        ? piece
        : toPlaceholder(toLoneRead(piece.expression)?.variable ?? ''),
    );
    return texts && this.secrets.redact(texts.join('').replace(/[^/]*@/, ''));
  }

  /** If not, a URL that is only the base is the same as `/`. */
  endsWithPath(): boolean {
    return !/^[^/]*\/\/[^/?]*\/?$/.test(this.resolve() ?? '');
  }

  /** As plain text, if it is a URL with no credential in every environment. */
  toSetting(): Setting | undefined {
    const { environments } = this.statics.definitions;
    const [value, ...others] = [undefined, ...environments].map((name) => this.resolve(name));
    if (value === undefined) return undefined;
    const byEnvironment = new Map<string, string>();
    const isLiteral = this.prefix.every((piece) => typeof piece === 'string');
    for (const [index, name] of isLiteral ? [] : environments.entries()) {
      const url = others[index];
      if (url === undefined) return undefined;
      byEnvironment.set(name, printTemplate([url], true));
    }
    return { value: printTemplate([value], true), byEnvironment };
  }

  /** Made of vars, which it declares. */
  toTemplate(): string {
    const pieces = this.prefix.map((piece) => {
      if (typeof piece === 'string') return piece;
      const read = toLoneRead(piece.expression);
      return read ? this.statics.read(read.variable, listScopes(read)) : '';
    });
    const text = resolvePrefix(this.prefix, this.statics);
    const scheme = text && !HAS_SCHEME.test(text) ? 'http://' : '';
    return printTemplate(this.secrets.hideInText(mergePieces([scheme, ...pieces])), true);
  }

  resolve(environment?: string): string | undefined {
    const text = resolvePrefix(this.prefix, this.statics, environment)?.trim();
    if (!text) return undefined;
    const url = HAS_SCHEME.test(text) ? text : `http://${text}`;
    const isValid = /^https?:\/\/[^\s\\]+$/i.test(url) && URL.canParse(url);
    return isValid && !this.secrets.hasCredential(url) ? url : undefined;
  }
}

function resolvePrefix(
  prefix: ImportedText,
  { definitions }: StaticVars,
  environment?: string,
): string | undefined {
  const texts = prefix.map((piece) => {
    if (typeof piece === 'string') return piece;
    const read = toLoneRead(piece.expression);
    return read && definitions.resolveText(read.variable, listScopes(read), environment);
  });
  return texts.includes(undefined) ? undefined : texts.join('');
}

/** Cuts a URL where its own text reaches the path, if no run can change what is before that. */
function splitUrl(
  url: ImportedText,
  statics: StaticVars,
): { prefix: ImportedText; rest: ImportedText } | undefined {
  const prefix: ImportedText[number][] = [];
  for (const [index, piece] of url.entries()) {
    const rest = url.slice(index + 1);
    if (typeof piece !== 'string') {
      const read = toLoneRead(piece.expression);
      if (!read || !statics.isConstant(read.variable, listScopes(read))) return undefined;
      prefix.push(piece);
      const text = resolvePrefix(prefix, statics) ?? '';
      if (/[^/:]\/$/.test(text)) return { prefix, rest: ['/', ...rest] };
      const isPathNext = resolvePrefix(rest.slice(0, 1), statics)?.startsWith('/') === true;
      if (isPathNext && !text.endsWith(':')) return { prefix, rest };
      continue;
    }
    const text = index === 0 ? piece.trimStart() : piece;
    const origin = /^(?:[^/?#]*:\/\/)?[^/?#]*/.exec(text)?.[0] ?? '';
    if (origin !== '') prefix.push(origin);
    if (origin === text) continue;
    return isUsable(prefix) ? { prefix, rest: [text.slice(origin.length), ...rest] } : undefined;
  }
  return isUsable(prefix) ? { prefix, rest: [] } : undefined;
}

function isUsable(prefix: ImportedText): boolean {
  const texts = prefix.filter((piece) => typeof piece === 'string');
  if (texts.length < prefix.length) return true;
  const text = toLiteral(texts) ?? '';
  const url = HAS_SCHEME.test(text) ? text : `http://${text}`;
  return /^https?:\/\/[^\s\\]+$/i.test(url) && URL.canParse(url);
}
