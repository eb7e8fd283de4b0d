import { UserError, withSpan } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { preview } from '../../language/preview.js';
import type { Span } from '../../language/source.js';
import type { UrlTemplate } from '../http/request/url.js';
import type { GrpcConfig } from './protocol.js';

export interface MethodName {
  /** With its package. */
  service: string;
  method: string;
}

/** Takes `greet.Greeter/SayHello`, and the `greet.Greeter.SayHello` that grpcurl lists. */
export function parseMethodName(text: string, span: Span): MethodName {
  const [, service, method] = /^\/?(\w+(?:\.\w+)*)[/.](\w+)$/.exec(text.trim()) ?? [];
  if (service && method) return { service, method };
  const message = `expected a method such as greet.Greeter/SayHello, found ${preview(text)}`;
  throw new UserError('invalid-value', message, span);
}

export const formatMethodName = ({ service, method }: MethodName): string => `${service}/${method}`;

/** Returns the server's address, with a slash at the end. */
export type RenderAddress = (scope: Scope) => Promise<string>;

export function compileAddress({ url, base_url: baseUrl }: GrpcConfig): RenderAddress {
  const source = url ?? baseUrl;
  if (!source) {
    const message = 'this task needs "url", or base_url under defaults or with --base-url';
    throw new UserError('missing-key', message);
  }
  // The path of a base URL is for the HTTP tasks that share it.
  const allowsPath = source === baseUrl;
  if (source.constant !== undefined) parseAddress(source.constant, source, allowsPath);
  return async (scope) => {
    try {
      return parseAddress(await source.render(scope), source, allowsPath);
    } catch (error) {
      throw withSpan(error, source.span);
    }
  };
}

function parseAddress(text: string, { span }: UrlTemplate, allowsPath: boolean): string {
  const url = /^https?:\/\/[^\0-\x1f]+$/i.test(text) ? URL.parse(text) : null;
  if (!url) {
    const expected = 'an address such as http://localhost:50051, or https:// for TLS';
    throw new UserError('invalid-value', `expected ${expected}, found ${preview(text)}`, span);
  }
  const { href } = new URL('/', url);
  if (!allowsPath && url.href !== href) {
    const message = 'the "url" of a gRPC task has no path or query; "method" names what is called';
    throw new UserError('invalid-value', message, span);
  }
  return href;
}
