import type { LoadContext } from '../../../fields/context.js';
import { isEmpty, type MapNode } from '../../../fields/node.js';
import type { TextFormat } from '../../../language/templates/escape-document.js';
import { toTextFormat } from '../../payload.js';
import { findOwnHeader, type HeaderTemplate } from './headers-field.js';
import type { HttpCallConfig } from './render-call.js';

/**
 * A task's own value wins even over a default under another key: `auth` over a default
 * Authorization header, say. `bodyFormat` is the format that the task's body key implies.
 */
export function dropOverriddenDefaults<Config extends HttpCallConfig>(
  config: Config,
  task: MapNode,
  context: LoadContext,
  bodyFormat?: TextFormat,
): Config {
  const ownAuth = task.entries.get('auth');
  const ownAuthHeader = findOwnHeader(task, 'authorization');
  if (ownAuth && ownAuthHeader && !isEmpty(ownAuth.value) && !isEmpty(ownAuthHeader)) {
    const message = 'this task has "auth" and an Authorization header; keep one';
    context.report('conflicting-keys', message, ownAuth.key.span);
  }

  const isOverridden = ({ key, constant }: HeaderTemplate): boolean => {
    if (key === 'authorization') return ownAuth !== undefined && !ownAuthHeader;
    if (key !== 'content-type' || !bodyFormat || !constant) return false;
    const [, contentType] = constant;
    return toTextFormat(contentType) !== bodyFormat && !findOwnHeader(task, key);
  };
  const ownConfig: Config = {
    hasOwnSession: task.entries.has('session'),
    ignoresUrlCredentials: ownAuth !== undefined || ownAuthHeader !== undefined,
    ...config,
  };
  if (ownAuthHeader && !ownAuth) ownConfig.auth = undefined;
  if (config.headers) ownConfig.headers = config.headers.filter((header) => !isOverridden(header));
  return ownConfig;
}
