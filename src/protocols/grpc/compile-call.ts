import type { LoadContext } from '../../fields/context.js';
import { childOf, type MapNode } from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import { renderText } from '../../language/templates/render.js';
import { constantText } from '../../language/templates/tree.js';
import { getRequired } from '../common-fields.js';
import { Deadline } from '../deadline.js';
import { dropOverriddenDefaults } from '../http/request/precedence.js';
import { renderCall } from '../http/request/render-call.js';
import { HTTP_SCHEMES } from '../http/request/url.js';
import { Payload } from '../payload.js';
import type { PrepareRequest, Response } from '../protocol.js';
import { compileAddress, formatMethodName, parseMethodName } from './address.js';
import { checkTask } from './check-task.js';
import { formatGrpcurlCommand } from './grpcurl.js';
import { checkMetadata, dropHttpHeaders, NO_DIGEST } from './metadata.js';
import type { GrpcConfig } from './protocol.js';
import { renderRequests } from './requests.js';
import { loadProtos } from './schema/load-protos.js';

export async function compileCall(
  mergedConfig: GrpcConfig,
  task: MapNode,
  loadContext: LoadContext,
): Promise<PrepareRequest> {
  const config = dropOverriddenDefaults(dropForeignDefaults(mergedConfig, task), task, loadContext);
  const { proto = [], import_paths: importPaths = [] } = config;
  const protos = proto.length > 0 ? await loadProtos(proto, importPaths, loadContext) : undefined;
  const constantMethod = config.method && constantText(config.method.value);
  if (config.method && constantMethod !== undefined) {
    const name = parseMethodName(constantMethod, config.method.span);
    if (protos)
      checkTask(
        task,
        protos.schema.getMethod(name, config.method.span),
        protos.schema,
        loadContext,
      );
  }
  if (config.message && config.messages) {
    const message = 'this task has "message" and "messages"; keep one';
    throw new UserError('conflicting-keys', message, config.messages.span);
  }
  const auth = childOf(task, 'auth');
  const digest = auth?.kind === 'map' ? auth.entries.get('digest') : undefined;
  if (digest) loadContext.report('invalid-value', NO_DIGEST, digest.key.span);
  // An error in either key has already been reported.
  const isAddressBroken = (['url', 'base_url'] as const).some(
    (key) => key in config && !config[key],
  );
  const renderAddress = isAddressBroken ? undefined : compileAddress(config);

  return async (scope, context) => {
    const { value: methodTemplate, span } = getRequired(config, 'method');
    const name = parseMethodName(await renderText(methodTemplate, scope), span);
    const address = await getRequired({ renderAddress }, 'renderAddress')(scope);
    const requests = await renderRequests(config, scope);
    const payload = Payload.ofValue(requests.written);
    const url = { span, prefix: '', render: () => address + formatMethodName(name) };
    const { call, request, timeoutMs } = await renderCall(
      { ...config, url, cookies: () => false },
      { method: 'GRPC', schemes: HTTP_SCHEMES, payload, adjustHeaders: dropHttpHeaders },
      scope,
      context,
    );
    checkMetadata(call);
    const eventCount = await config.events?.(scope);
    const grpcCall = { ...call, name, span, requests, eventCount, schema: protos?.schema };
    const { runExchange } = await import('./exchange.js');
    const send = (): Promise<Response> =>
      Deadline.within(timeoutMs, context.interruption, (deadline) =>
        runExchange(grpcCall, context, deadline),
      );
    return { request, send, curl: () => formatGrpcurlCommand(grpcCall, protos?.grpcurl) };
  };
}

/** A default for one of these is meant for the WebSocket and event-stream tasks. */
function dropForeignDefaults(config: GrpcConfig, { entries }: MapNode): GrpcConfig {
  return {
    ...config,
    message: entries.has('messages') && !entries.has('message') ? undefined : config.message,
    messages: entries.has('messages') ? config.messages : undefined,
    events: entries.has('events') ? config.events : undefined,
  };
}
