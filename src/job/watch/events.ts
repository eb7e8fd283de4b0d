import type { Problem } from '../../results/model.js';
import type { JobHost, JobOutcome } from '../host.js';

/** A run of only the files that a change affects. */
export interface PartialRun {
  fileCount: number;
  totalFileCount: number;
  /** The files that did not run again, and failed when they last did. */
  stillFailing: string[];
}

/** Files are named as in the results. */
export type WatchEvent =
  | { type: 'change'; files: string[] }
  | { type: 'run-end'; outcome: JobOutcome; partial?: PartialRun }
  | { type: 'unaffected'; problems: Problem[]; stillFailing: string[] }
  | { type: 'service-exit'; problems: Problem[] }
  | { type: 'waiting'; canRestart: boolean; staleModules: string[] };

export interface WatchHost extends JobHost {
  onWatchEvent(event: WatchEvent): void;
}
