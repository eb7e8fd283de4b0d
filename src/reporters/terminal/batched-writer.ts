const MIN_INTERVAL_MS = 50;

/**
 * Joins the writes that follow each other closely. Each write wakes the reader of the output, which
 * for a quick test costs more than its request.
 */
export class BatchedWriter {
  private pending = '';
  private timer?: NodeJS.Timeout;

  constructor(private readonly writeNow: (text: string) => void) {}

  write(text: string): void {
    this.pending += text;
    if (!this.timer) this.writeAndWait();
  }

  flush(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.pending !== '') this.writeNow(this.pending);
    this.pending = '';
  }

  private readonly writeAndWait = (): void => {
    const hasText = this.pending !== '';
    this.flush();
    if (hasText) this.timer = setTimeout(this.writeAndWait, MIN_INTERVAL_MS).unref();
  };
}
