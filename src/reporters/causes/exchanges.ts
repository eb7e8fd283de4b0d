import type { RequestRecord, StepResult } from '../../results/model.js';
import { toEndpoint } from '../../results/shapes/endpoints.js';

export interface Target {
  origin: string;
  /** Such as `GET /people/*`. */
  endpoint: string;
  /** The same for calls of one operation of one service. */
  key: string;
}

const parsedBodies = new WeakMap<object, unknown>();

export function getTarget(request: Pick<RequestRecord, 'method' | 'url'>): Target {
  const { method, url } = request;
  const [, origin = '', path = ''] = /^((?:[^/]*\/\/)?[^/?#]*)([^?#]*)/.exec(url) ?? [];
  const endpoint = toEndpoint(method, path) ?? `${method} /*`;
  return { origin, endpoint, key: `${origin} ${endpoint}` };
}

/** GraphQL, JSON-RPC and SOAP have one URL for all their operations. */
export function getOperationName({ headers, body }: RequestRecord): string {
  const action = headers.find(([name]) => name.toLowerCase() === 'soapaction');
  if (action) return action[1];
  if (body?.kind === 'xml') return /Body[^>]*>\s*<([^\s>/]+)/.exec(body.text)?.[1] ?? '';
  const json = parseBody(body);
  if (!isObject(json)) return '';
  if (typeof json.query === 'string') return /\{\s*(\w+)/.exec(json.query)?.[1] ?? '';
  return 'jsonrpc' in json ? String(json.method) : '';
}

/** Undefined if the results lack the body, or a part of it. */
export function getResponseJson(step: StepResult | undefined): unknown {
  return parseBody(step?.response?.body);
}

function parseBody(body: RequestRecord['body']): unknown {
  if (body?.kind !== 'json' || body.cut) return undefined;
  if (!parsedBodies.has(body)) parsedBodies.set(body, tryParse(body.text));
  return parsedBodies.get(body);
}

function tryParse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // Masking can leave `***` in place of a number.
    return undefined;
  }
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}
