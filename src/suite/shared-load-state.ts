import type { Extensions } from '../fields/context.js';
import type { FunctionTable } from '../language/functions/definition.js';
import { FUNCTIONS } from '../language/functions/index.js';
import type { Span } from '../language/source.js';
import type { ValueMap } from '../language/value.js';

/** Each suggestion searches all the names of a file, so a file full of errors gets only so many. */
const MAX_SUGGESTIONS = 100;

/** Called before a file is read, also during the run. Both paths are absolute. */
export type FileUseListener = (path: string, referrer?: string) => void;

/** What all the files of one load share. */
export class SharedLoadState {
  functions: FunctionTable = FUNCTIONS;
  extensions: Extensions = { rules: new Map(), types: new Map(), formats: new Map() };
  /** Absolute paths of the files that some other file refers to. */
  readonly referencedPaths = new Set<string>();
  /** The absolute path of each included file → where it is included. */
  readonly includedAt = new Map<string, Span>();
  /** The `vars` and `pipeline_context` of every file, in which masking looks for credentials. */
  readonly namedValues: ValueMap[] = [];
  /** The lines, as `file:line`, in which masking does not look for FIX passwords. */
  readonly nonFixLines = new Set<string>();
  /** The names read as `vars.name`. */
  readonly readVarNames = new Set<string>();
  /** True once something reads `vars` in a way that does not show which names it uses. */
  mayReadAnyVar = false;
  private readonly suggestions = new Map<Span, string>();
  private readonly deferredChecks: Promise<unknown>[] = [];
  private readonly cache = new Map<string | object, unknown>();

  constructor(
    readonly root: string,
    readonly updatesSnapshots = false,
    readonly onFileUse?: FileUseListener,
    readonly unsavedFiles?: ReadonlyMap<string, string>,
  ) {}

  once<T>(key: string | object, create: () => T): T {
    if (!this.cache.has(key)) this.cache.set(key, create());
    return this.cache.get(key) as T;
  }

  /** For a check that has to load a library first, and reports when it is done. */
  deferCheck(check: Promise<unknown>): void {
    this.deferredChecks.push(check);
    // An internal error is thrown by `waitForChecks`; until then Node must not see it as unhandled.
    check.catch(() => undefined);
  }

  async waitForChecks(): Promise<void> {
    await Promise.all(this.deferredChecks);
  }

  /** The "did you mean" for the name at `span`. Cached, since defaults and imports repeat spans. */
  suggest(span: Span, search: () => string): string {
    if (!this.suggestions.has(span) && this.suggestions.size < MAX_SUGGESTIONS) {
      this.suggestions.set(span, search());
    }
    return this.suggestions.get(span) ?? '';
  }
}
