import { UserError } from '../../../language/errors.js';
import type { LoadContext } from '../../../language/fields/context.js';
import type { Span } from '../../../language/source.js';
import type { Place } from '../place.js';
import type { Schema } from '../schema.js';

/** Tells the loader of each problem once, however many ways lead to it. */
export class Problems {
  errors = 0;
  private readonly told = new Set<string>();

  constructor(private readonly context: LoadContext) {}

  /** Rethrows what is not a located UserError. */
  report(error: unknown, spoilt?: Schema): void {
    if (!(error instanceof UserError) || !error.span) throw error;
    this.errors++;
    if (spoilt) spoilt.never = true;
    if (this.isNew(error.message, error.span)) this.context.report(error.code, error.message, error.span);
  }

  async reporting(work: () => Promise<void>): Promise<void> {
    await work().catch((error: unknown) => this.report(error));
  }

  warn(message: string | undefined, place: Place): void {
    if (message === undefined) return;
    const { span } = place;
    if (this.isNew(message, span)) this.context.warn('schema-unreliable', message, span);
  }

  /** For what a file may repeat hundreds of times. */
  warnOnce(message: string, place: Place): void {
    const { source } = place.resource.document.file;
    if (this.isNew(message, { source, start: -1, end: -1 }))
      this.context.warn('schema-unreliable', message, place.firstMention);
  }

  private isNew(message: string, { source, start }: Span): boolean {
    const key = `${source.path}:${start}:${message}`;
    return !this.told.has(key) && Boolean(this.told.add(key));
  }
}
