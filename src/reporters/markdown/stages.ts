/** How much a report shows. */
export interface Stage {
  /** Failures with their details. */
  detailed: number;
  /** The size of those details. */
  lines: number;
  width: number;
  /** Further failures, by name and place. */
  named: number;
  /** The entries of each other list. */
  entries: number;
}

/** Tried in turn until the report fits. Failures are the last to give way, and the last stage fits any limit of GitHub's. */
export const STAGES: readonly Stage[] = [
  { detailed: 100, lines: 120, width: 4000, named: 500, entries: 200 },
  { detailed: 100, lines: 60, width: 2000, named: 200, entries: 10 },
  { detailed: 40, lines: 40, width: 1000, named: 150, entries: 10 },
  { detailed: 20, lines: 30, width: 600, named: 100, entries: 5 },
  { detailed: 8, lines: 20, width: 300, named: 30, entries: 3 },
  { detailed: 2, lines: 12, width: 200, named: 5, entries: 0 },
  { detailed: 0, lines: 0, width: 0, named: 0, entries: 0 },
];
