// Variables that stand for what a script cannot know alone. The reader of its source supplies them.

export const ITERATION = 'pm.info.iteration';
export const ITERATION_COUNT = 'pm.info.iterationCount';

/** Unsetting this one clears its whole scope. */
export const EVERY_VARIABLE = '\0every';

/** Bruno's `getFolderVar` and `getRequestVar` each look at one level only. */
export const toLevelVariable = (level: 'folder' | 'request', name: string): string =>
  `${level} var ${name}`;
