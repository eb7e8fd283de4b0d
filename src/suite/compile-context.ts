import { dirname } from 'node:path';
import type { LoadedDataFile, Extensions, LoadContext } from '../fields/context.js';
import { UserError, withSpan, type ErrorCode, type Warn } from '../language/errors.js';
import type { Source, Span } from '../language/source.js';
import type { Expression } from '../language/syntax/tree.js';
import type { Template } from '../language/templates/tree.js';
import { findReads } from './analysis/find-reads.js';
import type { Lookalike } from './analysis/lookalikes.js';
import type { NameRead } from './analysis/name-read.js';
import { parseDataFile } from './data/data-file.js';
import { toDiagnostic, type Diagnostic } from './diagnostics.js';
import { resolveUserPath } from './files/paths.js';
import { readBytes, readSource } from './files/read-source.js';
import { HIDEABLE_STEP_FIELDS } from './model.js';
import type { SharedLoadState } from './shared-load-state.js';

/** Collects the diagnostics of one part of a file, and the names that the part reads. */
export class CompileContext implements LoadContext {
  constructor(
    readonly shared: SharedLoadState,
    readonly diagnostics: Diagnostic[] = [],
    readonly reads: NameRead[] = [],
    private readonly isProvided: (name: string) => boolean = () => false,
    private readonly seesResponse = false,
    /** Shared like the diagnostics. Each task takes its own out. */
    readonly lookalikes: Lookalike[] = [],
  ) {}

  get extensions(): Extensions {
    return this.shared.extensions;
  }

  get root(): string {
    return this.shared.root;
  }

  get updatesSnapshots(): boolean {
    return this.shared.updatesSnapshots;
  }

  /** `since` is an earlier length of `diagnostics`. */
  hasErrors(since = 0): boolean {
    return this.diagnostics.slice(since).some(({ severity }) => severity === 'error');
  }

  /** Shares the diagnostics, but starts a new list of reads. */
  withOwnReads(): CompileContext {
    return new CompileContext(
      this.shared,
      this.diagnostics,
      [],
      () => false,
      false,
      this.lookalikes,
    );
  }

  withNames(names: readonly string[]): CompileContext {
    const isProvided = (name: string): boolean => names.includes(name) || this.isProvided(name);
    return new CompileContext(
      this.shared,
      this.diagnostics,
      this.reads,
      isProvided,
      this.seesResponse,
      this.lookalikes,
    );
  }

  /** For a request's own `expect` and `extract`, where fields such as `url` are bare names. */
  withResponse(): CompileContext {
    return new CompileContext(
      this.shared,
      this.diagnostics,
      this.reads,
      this.isProvided,
      true,
      this.lookalikes,
    );
  }

  report(code: ErrorCode, message: string, span?: Span): void {
    this.diagnostics.push({ severity: 'error', code, message, span });
  }

  warn(code: ErrorCode, message: string, span?: Span): void {
    this.diagnostics.push({ severity: 'warning', code, message, span });
  }

  readonly addWarning: Warn = ({ code, message, span }) => this.warn(code, message, span);

  /** Records a UserError, and rethrows anything else. */
  readonly reportError = (error: unknown): undefined => {
    if (!(error instanceof UserError)) throw error;
    this.diagnostics.push(toDiagnostic(error));
  };

  readonly noteLookalike = (lookalike: Lookalike): void => {
    const [name = ''] = lookalike.path.split('.', 1);
    this.lookalikes.push({ ...lookalike, provided: lookalike.provided || this.isProvided(name) });
  };

  trackReads(code: Expression | Template): void {
    const { shared, reportError, addWarning: warn, noteLookalike } = this;
    const deferCheck = (check: Promise<unknown>): void =>
      shared.deferCheck(check.catch(reportError));
    const options = { functions: shared.functions, reportError, warn, noteLookalike, deferCheck };
    for (const read of findReads(code, options)) {
      if (this.seesResponse && HIDEABLE_STEP_FIELDS.includes(read.name)) read.mayBeField = true;
      this.reads.push(this.isProvided(read.name) ? { ...read, provided: true } : read);
      if (read.name !== 'vars') continue;
      if (read.field === undefined) shared.mayReadAnyVar = true;
      else shared.readVarNames.add(read.field);
    }
  }

  once<T>(key: string | object, create: () => T): T {
    return this.shared.once(key, create);
  }

  resolve(path: string, from: Span): string {
    const absolute = resolveUserPath(dirname(from.source.path), path);
    if (absolute !== from.source.path) this.shared.referencedPaths.add(absolute);
    this.shared.onFileUse?.(absolute, from.source.path);
    return absolute;
  }

  readBytes(path: string, from: Span): Buffer {
    const absolute = this.resolve(path, from);
    try {
      return this.once(`bytes ${absolute}`, () => readBytes(absolute, this.shared.root));
    } catch (error) {
      throw withSpan(error, from);
    }
  }

  async readText(path: string, from: Span): Promise<Source> {
    try {
      return await this.loadSource(this.resolve(path, from));
    } catch (error) {
      throw error instanceof UserError ? new UserError(error.code, error.message, from) : error;
    }
  }

  async readData(path: string, from: Span): Promise<LoadedDataFile> {
    const source = await this.readText(path, from);
    return this.once(source, () => parseDataFile(source));
  }

  async loadSource(absolute: string): Promise<Source> {
    this.shared.onFileUse?.(absolute);
    const { source, encodingWarning } = await this.once(`text ${absolute}`, () =>
      readSource(absolute, this.shared.root, this.shared.unsavedFiles?.get(absolute)),
    );
    if (encodingWarning) this.diagnostics.push(encodingWarning);
    return source;
  }
}
