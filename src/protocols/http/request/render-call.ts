import { withDescription, type FieldValues } from '../../../fields/field.js';
import { createChildScope, SELF, type Scope } from '../../../language/evaluation/scope.js';
import {
  booleanField,
  DEFAULT_TIMEOUT_MS,
  getRequired,
  timeoutField,
} from '../../common-fields.js';
import type { ProtocolContext } from '../../context.js';
import type { Payload } from '../../payload.js';
import { hasHeader, withoutHeader, type Headers, type Request } from '../../protocol.js';
import { toRequestValue, UnsentStep } from '../../request-value.js';
import { authField } from '../auth/auth-field.js';
import { extractBasicAuth } from '../auth/basic.js';
import type { HttpBody } from '../bodies/body.js';
import { formatUrl, headersWithCookies, type Authenticator, type HttpCall } from '../call.js';
import type { CookieJar } from '../cookies.js';
import { headersField } from './headers-field.js';
import { appendQuery, queryField } from './query.js';
import { renderHeaders, renderHeaderText } from './render-headers.js';
import { sessionField } from './session-field.js';
import { tlsField } from './tls.js';
import { renderUrl, urlField } from './url.js';

/** The keys of every protocol that starts with an HTTP request. */
export const CALL_KEYS = {
  url: withDescription('A full URL, or a path that is joined to `base_url`.', urlField),
  base_url: withDescription('What a `url` that is not a full one is joined to.', urlField),
  path_as_is: withDescription(
    'Whether `.` and `..` in the path are sent as written. Default: they are resolved, with a warning.',
    booleanField,
  ),
  query: withDescription(
    'Query parameters. A list repeats its name, and null leaves it out.',
    queryField,
  ),
  headers: withDescription(
    'A map, or a list of [name, value] pairs. They merge with the defaults; null removes one.',
    headersField,
  ),
  auth: withDescription('One of `bearer`, `basic`, `digest`, `oauth2` and `aws_sigv4`.', authField),
  timeout: timeoutField,
  cookies: withDescription('Whether to send and keep cookies. Default: true.', booleanField),
  session: withDescription("The name of the cookie jar to use. Default: the file's.", sessionField),
  tls: withDescription('Certificates: `ca`, `cert`, `key`, `insecure`.', tlsField),
};

export type HttpCallConfig = FieldValues<typeof CALL_KEYS> & {
  ignoresUrlCredentials?: boolean;
  hasOwnSession?: boolean;
};

/** The parts of a call that its protocol decides. */
export interface HttpCallOptions {
  method: string;
  schemes: readonly string[];
  body?: HttpBody;
  /** What is reported as the body, for a protocol that encodes it itself. */
  payload?: Payload;
  extraQuery?: string;
  adjustHeaders?(headers: Headers): Headers;
  http2?: boolean;
  followRedirects?: boolean;
}

export interface RenderedCall {
  call: HttpCall;
  /** The request as it is reported, which includes the jar's cookies. */
  request: Request;
  timeoutMs: number;
}

/** Rendered first, because the body needs it and the other headers may refer to the body. */
export async function renderContentType(
  config: HttpCallConfig,
  scope: Scope,
): Promise<string | undefined> {
  const header = config.headers?.find(({ key }) => key === 'content-type');
  if (!header) return undefined;
  return header.constant?.[1] ?? renderHeaderText(header.value, scope, header.span);
}

export async function renderCall(
  config: HttpCallConfig,
  options: HttpCallOptions,
  scope: Scope,
  context: ProtocolContext,
): Promise<RenderedCall> {
  const { method, body } = options;
  const baseUrl = await config.base_url?.render(scope);
  const isPathAsIs = await config.path_as_is?.(scope);
  const warnOfDots = isPathAsIs === undefined;
  const { url, pathWithDots } = await renderUrl(
    getRequired(config, 'url'),
    baseUrl,
    options.schemes,
    scope,
    warnOfDots,
  );
  const pathAsIs = isPathAsIs ? pathWithDots : undefined;
  appendQuery(url, (await config.query?.(scope))?.text);
  appendQuery(url, options.extraQuery);
  const urlAuthorization = extractBasicAuth(url);
  const request: Request = {
    method,
    url: formatUrl({ url, pathAsIs }),
    headers: [],
    body: body?.payload ?? options.payload,
    baseUrl,
  };

  let headers = await renderHeaders(config.headers ?? [], scopeWithRequest(scope, request));
  if (options.adjustHeaders) headers = options.adjustHeaders(headers);
  // Only the body knows its boundary.
  if (body?.isMultipart) headers = withoutHeader(headers, 'content-type');
  if (body && !hasHeader(headers, 'content-type')) headers.push(['Content-Type', body.contentType]);

  const timeoutMs = (await config.timeout?.(scope)) ?? DEFAULT_TIMEOUT_MS;
  request.timeoutMs = timeoutMs;
  const connectionOptions = { tls: await config.tls?.(scope), http2: options.http2 };
  let authenticator: Authenticator | undefined;
  if (!hasHeader(headers, 'authorization')) {
    let authorization: string | Authenticator | undefined = config.ignoresUrlCredentials
      ? undefined
      : urlAuthorization;
    authorization ??= await config.auth?.({
      scope,
      context,
      connectionOptions,
      baseUrl,
      timeoutMs,
    });
    if (typeof authorization === 'string') headers.push(['Authorization', authorization]);
    else authenticator = authorization;
  }

  const call: HttpCall = {
    method,
    url,
    pathAsIs,
    headers,
    body: body?.bytes,
    connectionOptions,
    cookies: await chooseCookieJar(config, scope, context),
    followRedirects: options.followRedirects ?? true,
    authenticator,
    onAuthorized: authenticator && ((sent) => void (request.headers = sent)),
  };
  request.headers = headersWithCookies(call);
  return { call, request, timeoutMs };
}

/** The task's own session wins over that of a pipeline around it, which wins over the default. */
async function chooseCookieJar(
  config: HttpCallConfig,
  scope: Scope,
  { sessions, pipelineSession }: ProtocolContext,
): Promise<CookieJar | undefined> {
  if (config.cookies && !(await config.cookies(scope))) return undefined;
  const followsPipeline = pipelineSession !== undefined && !config.hasOwnSession;
  if (followsPipeline || !config.session) return sessions.open(pipelineSession);
  return sessions.open(await config.session(scope));
}

/** Lets a header refer to its own request, to sign it for example. */
function scopeWithRequest(scope: Scope, request: Request): Scope {
  return createChildScope(scope, (name) => {
    if (name === SELF) return new UnsentStep(request);
    return name === 'request' ? toRequestValue(request) : undefined;
  });
}
