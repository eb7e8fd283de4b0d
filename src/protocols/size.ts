import { UserError } from '../language/errors.js';
import { count } from '../language/preview.js';

export function tooLarge(limit: number): UserError {
  const size = limit % 2 ** 20 === 0 ? `${limit / 2 ** 20} MB` : count(limit, 'byte');
  return new UserError('limit', `the response is larger than ${size}; --max-response-size raises the limit`);
}
