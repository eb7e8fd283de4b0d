import { UserError } from '../../../language/errors.js';
import { truncate } from '../../../language/preview.js';
import type { Span } from '../../../language/source.js';
import { percentEncode } from '../../../language/templates/escape-url.js';
import { isMap, type ValueMap } from '../../../language/value.js';
import { Deadline } from '../../deadline.js';
import { PriorRequestError } from '../../prior-request-error.js';
import type { Headers } from '../../protocol.js';
import type { HttpCall } from '../call.js';
import type { AuthContext } from './context.js';
import { formatBasicAuth } from './basic.js';
import { formatTokenCommand } from './oauth2-curl.js';
import { encodeQuery } from '../request/query.js';
import { validateHeaderValue } from '../request/validate-header.js';
import { fetchResponse, type HttpResponse } from '../transport/fetch.js';

interface OAuthClient {
  tokenUrl: URL;
  /** The password grant can do without a secret, and on some servers without an id. */
  id?: string;
  secret?: string;
  /** The fields of the token request, other than the client's credentials. */
  form: ValueMap;
}

interface CachedToken {
  token: Promise<string>;
  /** Infinite while the token is being fetched, so that concurrent requests share it. */
  expiresAt: number;
}

/** A token is renewed early, so that it does not expire on its way to the server. */
const MAX_EXPIRY_MARGIN_MS = 30_000;

/** These errors are about what was asked for, not about the client (RFC 6749, 5.2). */
const ERRORS_AFTER_LOGIN: unknown[] = ['invalid_scope', 'unsupported_grant_type'];

export async function getAccessToken(
  client: OAuthClient,
  auth: AuthContext,
  span: Span,
): Promise<string> {
  const cache = auth.context.resources.getOrCreate('oauth2', () => new Map<string, CachedToken>());
  const key = JSON.stringify({ ...client, form: encodeQuery(client.form) });
  let cached = cache.get(key);
  if (!cached || cached.expiresAt <= Date.now()) {
    cached = startTokenRequest(client, auth);
    cache.set(key, cached);
  }
  try {
    return await cached.token;
  } catch (error) {
    cached.expiresAt = 0;
    if (!(error instanceof UserError)) throw error;
    const message = `no OAuth 2 token from ${client.tokenUrl.href}: ${error.message}`;
    const failure = new PriorRequestError(error.code, message, span);
    failure.curl = formatTokenCommand(client, auth.connectionOptions);
    throw failure;
  }
}

function startTokenRequest(client: OAuthClient, auth: AuthContext): CachedToken {
  const requestedAt = Date.now();
  const cached: CachedToken = {
    expiresAt: Infinity,
    token: requestToken(client, auth).then(({ token, lifetimeMs }) => {
      const usableMs = Math.max(lifetimeMs * 0.9, lifetimeMs - MAX_EXPIRY_MARGIN_MS);
      cached.expiresAt = requestedAt + usableMs;
      return token;
    }),
  };
  return cached;
}

async function requestToken(
  client: OAuthClient,
  auth: AuthContext,
): Promise<{ token: string; lifetimeMs: number }> {
  const { tokenUrl, id = null, secret, form } = client;
  const { secrets } = auth.context;
  secrets.addFromFields(form);
  // These are signed tokens (RFC 7523), though not named like one.
  secrets.addFromFields({ token: [form.client_assertion ?? null, form.assertion ?? null] });
  if (secret !== undefined) secrets.add(secret);

  const first = await postFirstForm(client, auth);
  let response = first;
  // Every server should accept the credentials in the header, but some need them in the form.
  if (secret !== undefined && mayRefuseHeader(first, client)) {
    const formWithCredentials = { ...form, client_id: id, client_secret: secret };
    response = await postForm(tokenUrl, formWithCredentials, [], auth).catch((error: unknown) => {
      throw error instanceof UserError ? noTokenError(first, error.message) : error;
    });
  }
  if (response === first && first.failure) throw first.failure;

  const fields = readFields(response);
  const token = fields.access_token;
  if (response.status >= 300 || typeof token !== 'string' || token === '') {
    throw noTokenError(first, describeResponse(response));
  }
  secrets.add(token);
  const seconds = Number(fields.expires_in ?? Infinity);
  const lifetimeMs = Number.isNaN(seconds) ? Infinity : seconds * 1000;
  return { token: validateHeaderValue(token), lifetimeMs };
}

function postFirstForm(client: OAuthClient, auth: AuthContext): Promise<HttpResponse> {
  const { tokenUrl, id, secret, form } = client;
  if (id === undefined || secret === undefined) {
    return postForm(tokenUrl, { client_id: id ?? null, ...form }, [], auth);
  }
  const authorization = formatBasicAuth(percentEncode(id), percentEncode(secret));
  auth.context.secrets.addFromHeaders([['authorization', authorization]]);
  return postForm(tokenUrl, form, [['Authorization', authorization]], auth);
}

/** A wrong password is not tried twice, which would bring the account closer to being locked. */
function mayRefuseHeader(response: HttpResponse, { form }: OAuthClient): boolean {
  if (form.password !== null && readFields(response).error === 'invalid_grant') return false;
  return response.status === 400 || response.status === 401;
}

const readFields = ({ body }: HttpResponse): ValueMap => (isMap(body.json) ? body.json : {});

function describeResponse({ status, body, failure }: HttpResponse): string {
  return `status ${status} and ${failure?.message ?? (truncate(body.text, 200) || 'no body')}`;
}

/** Either try may hold the real error, as the other may only object to where the credentials were. */
function noTokenError(first: HttpResponse, lastOutcome: string): UserError {
  const firstOutcome = describeResponse(first);
  const isFirstEnough =
    lastOutcome === firstOutcome || ERRORS_AFTER_LOGIN.includes(readFields(first).error);
  let message = `expected an access_token, found ${firstOutcome}`;
  if (!isFirstEnough) message += `; then, with the credentials in the form: ${lastOutcome}`;
  return new UserError('evaluation', message);
}

function postForm(
  url: URL,
  form: ValueMap,
  extraHeaders: Headers,
  { context, connectionOptions, timeoutMs }: AuthContext,
): Promise<HttpResponse> {
  const call: HttpCall = {
    method: 'POST',
    url,
    headers: [
      ['Content-Type', 'application/x-www-form-urlencoded'],
      ['Accept', 'application/json'],
      ...extraHeaders,
    ],
    body: Buffer.from(encodeQuery(form)),
    connectionOptions,
    followRedirects: false,
  };
  return Deadline.within(timeoutMs, context.interruption, (deadline) =>
    fetchResponse(call, context, deadline),
  );
}
