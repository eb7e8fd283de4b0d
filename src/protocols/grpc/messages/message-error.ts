import { UserError, type ErrorCode } from '../../../language/errors.js';
import { childPath } from '../../../language/preview.js';

export type Path = readonly (string | number)[];

/** A request that does not fit its type. `path` leads to the value. */
export class MessageError extends UserError {
  constructor(
    code: ErrorCode,
    problem: string,
    readonly path: Path,
  ) {
    const place = path.reduce<string>(childPath, '$');
    super(code, path.length === 0 ? problem : `${problem} (at ${place})`);
  }
}
