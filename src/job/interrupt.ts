const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

/** npm and the terminal each pass on the same Ctrl-C. */
const SAME_KEYPRESS_MS = 500;

/** The first SIGINT or SIGTERM stops the tests, and a second one the clean-up. The reports are written either way. */
export function watchSignals(): { signal: AbortSignal; abandon: AbortSignal; exitCode(): number | undefined } {
  const [first, second] = [new AbortController(), new AbortController()];
  let received: { code: number; at: number } | undefined;
  for (const [name, code] of Object.entries(EXIT_CODES)) {
    const listener = (): void => {
      received ??= { code, at: performance.now() };
      first.abort();
      if (performance.now() - received.at < SAME_KEYPRESS_MS) return;
      second.abort();
      // A third ends the process as usual, in case a plugin never returns.
      process.off(name, listener);
    };
    process.on(name, listener);
  }
  return { signal: first.signal, abandon: second.signal, exitCode: () => received?.code };
}
