import { stringifyJson } from '../../../language/json.js';
import { isMap, setOwn, type Value, type ValueMap } from '../../../language/value.js';

const SHARED_KEYS = ['follow_redirects', 'cookies', 'timeout', 'tls', 'http2', 'path_as_is'];
/** Fewer would not make up for the `null`s of the requests that go without. */
const MIN_MAJORITY = 3;

/** Moves to `defaults` what all the requests share, and the headers and `auth` that most do. */
export function extractSharedDefaults(requests: readonly ValueMap[]): ValueMap {
  const defaults: ValueMap = {};
  if (requests.length < 2) return defaults;
  const headerMaps = requests.map(({ headers }) => (isMap(headers) ? headers : {}));
  const names = [...new Set(headerMaps.flatMap((headers) => Object.keys(headers)))];
  const hasAuth = requests.some(({ auth }) => auth !== undefined);
  const headers: ValueMap = {};
  for (const name of names) {
    const key = name.toLowerCase();
    // These have rules of their own between a task and its defaults.
    const isSpecial = key === 'content-type' || (key === 'authorization' && hasAuth);
    const hasOneSpelling = names.filter((other) => other.toLowerCase() === key).length === 1;
    if (!hasOneSpelling || name.includes('{')) continue;
    const value = extractShared(headerMaps, name, !isSpecial);
    if (value !== undefined) setOwn(headers, name, value);
  }
  for (const [index, request] of requests.entries()) {
    const own = headerMaps[index] ?? {};
    if (Object.keys(own).length === 0) delete request.headers;
    else request.headers = own;
  }
  if (Object.keys(headers).length > 0) defaults.headers = headers;

  const hasAuthHeader = names.some((name) => name.toLowerCase() === 'authorization');
  for (const key of ['auth', ...SHARED_KEYS]) {
    const value = extractShared(requests, key, key === 'auth' && !hasAuthHeader);
    if (value !== undefined) defaults[key] = value;
  }
  return defaults;
}

function extractShared(
  maps: readonly ValueMap[],
  key: string,
  canOptOut: boolean,
): Value | undefined {
  const groups = new Map<string, ValueMap[]>();
  for (const map of maps.filter((other) => Object.hasOwn(other, key))) {
    const json = stringifyJson(map[key] ?? null);
    const group = groups.get(json) ?? [];
    groups.set(json, group);
    group.push(map);
  }
  const [largest = []] = [...groups.values()].sort((a, b) => b.length - a.length);
  const isMajority = largest.length >= MIN_MAJORITY && largest.length >= maps.length * (2 / 3);
  if (largest.length < maps.length && !(canOptOut && isMajority)) return undefined;
  const value = largest[0]?.[key];
  for (const map of maps) if (!Object.hasOwn(map, key)) setOwn(map, key, null);
  for (const map of largest) delete map[key];
  return value;
}
