/** How much a report shows. */
export interface DetailLevel {
  /** Failures with their details. */
  maxDetailed: number;
  /** The size of those details. */
  maxLines: number;
  maxLineLength: number;
  /** For each of those, the other checks that noticed its cause. */
  maxOtherChecks: number;
  /** Further failures, by title and location. */
  maxTitleOnly: number;
  /** The items of each other list. */
  maxListItems: number;
}

/**
 * Tried in turn until the report fits. Failures are the last to give way, and the last level fits
 * any limit of GitHub's.
 */
export const DETAIL_LEVELS: readonly DetailLevel[] = [
  {
    maxDetailed: 100,
    maxLines: 120,
    maxLineLength: 4000,
    maxOtherChecks: 200,
    maxTitleOnly: 500,
    maxListItems: 200,
  },
  {
    maxDetailed: 100,
    maxLines: 60,
    maxLineLength: 2000,
    maxOtherChecks: 100,
    maxTitleOnly: 200,
    maxListItems: 10,
  },
  {
    maxDetailed: 40,
    maxLines: 40,
    maxLineLength: 1000,
    maxOtherChecks: 30,
    maxTitleOnly: 150,
    maxListItems: 10,
  },
  {
    maxDetailed: 20,
    maxLines: 30,
    maxLineLength: 600,
    maxOtherChecks: 15,
    maxTitleOnly: 100,
    maxListItems: 5,
  },
  {
    maxDetailed: 8,
    maxLines: 20,
    maxLineLength: 300,
    maxOtherChecks: 8,
    maxTitleOnly: 30,
    maxListItems: 3,
  },
  {
    maxDetailed: 2,
    maxLines: 12,
    maxLineLength: 200,
    maxOtherChecks: 3,
    maxTitleOnly: 5,
    maxListItems: 0,
  },
  {
    maxDetailed: 0,
    maxLines: 0,
    maxLineLength: 0,
    maxOtherChecks: 0,
    maxTitleOnly: 0,
    maxListItems: 0,
  },
];
