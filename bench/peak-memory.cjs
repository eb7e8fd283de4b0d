// Loaded with --require. Writes the process's peak resident memory, in kilobytes, as it exits.
process.on('exit', () =>
  require('node:fs').writeFileSync(process.env.PEAK_MEMORY_FILE, String(process.resourceUsage().maxRSS)),
);
