import { UserError } from '../language/errors.js';
import { headerMap } from '../language/evaluation/access.js';
import { Namespace } from '../language/evaluation/scope.js';
import type { Value, ValueMap } from '../language/value.js';
import type { Request } from './protocol.js';

/** What `request` means in an expression. */
export function requestValue({ method, url, headers, body }: Request): ValueMap {
  const parsed = URL.parse(url);
  return {
    method,
    url,
    path: parsed ? parsed.pathname + parsed.search : '',
    headers: headerMap(headers),
    body: body ? (body.json ?? (body.kind === 'json' ? body.text : body.value)) : null,
    text: body?.text ?? '',
  };
}

/** `'self'` while its headers are being rendered: there is a request, but no response yet. */
class Unsent extends Namespace {
  constructor(private readonly request: Request) {
    super();
  }

  field(name: string): Value {
    if (name === 'request') return requestValue(this.request);
    throw new UserError('missing-value', `a request cannot read the ${name} of its own response`);
  }

  whole(): Value {
    return { request: this.field('request') };
  }
}

export const requestAsOwnStep = (request: Request): Namespace => new Unsent(request);
