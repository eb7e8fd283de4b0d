import { isMissing, UserError } from '../errors.js';
import { Namespace, SELF } from '../evaluation/scope.js';
import { preview } from '../preview.js';
import type { Expression } from '../syntax/tree.js';
import { isMap, type Value } from '../value.js';
import type { CallContext } from './definition.js';

const SCHEME = /^[a-z][a-z\d+.-]*:/i;
const ROOT_PATH = /^\/(?!\/)/;

/** A relative link is relative to the URL of the response that it came with (RFC 8288, 3.1). */
export async function resolveLinkTarget(
  target: string,
  header: Value,
  context: CallContext,
): Promise<string> {
  if (SCHEME.test(target)) return target;
  const base = await findResponseUrl(header, context);
  const resolved = base === undefined ? null : URL.parse(target, base);
  if (resolved) return resolved.href;
  if (ROOT_PATH.test(target)) return target;
  const problem =
    base === undefined
      ? 'is relative to a response that is not known here; write link(headers.link, …) in the ' +
        'request itself, or link(task.headers.link, …) with its id'
      : 'is not a valid URL';
  throw new UserError('evaluation', `the link ${preview(target, 200)} ${problem}`);
}

async function findResponseUrl(
  header: Value,
  { firstArgument, scope }: CallContext,
): Promise<string | undefined> {
  try {
    // A pipeline has no response of its own, so the look-up itself can find a missing value.
    const step = await scope.lookup(findStepName(firstArgument) ?? SELF);
    if (!(step instanceof Namespace)) return undefined;
    const headers = step.builtIn('headers');
    if (!isMap(headers) || !Object.values(headers).includes(header)) return undefined;
    const url = step.builtIn('url');
    return typeof url === 'string' ? url : undefined;
  } catch (error) {
    if (isMissing(error)) return undefined;
    throw error;
  }
}

/** `page` for `page.headers.link`. */
function findStepName(header: Expression | undefined): string | undefined {
  if (header?.kind !== 'member' && header?.kind !== 'index') return undefined;
  const { object } = header;
  if (object.kind !== 'member' || object.name !== 'headers') return undefined;
  return object.object.kind === 'name' ? object.object.name : undefined;
}
