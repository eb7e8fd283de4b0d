import { UserError } from '../language/errors.js';

/** A request that had to come before the task's own failed, such as one for a token. */
export class PriorRequestError extends UserError {
  /** A shell command that repeats it. */
  curl?: string;
}
