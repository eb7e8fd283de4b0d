/** How the name of a credential ends, as the source of a pattern. */
export const SENSITIVE_ENDING =
  'pass(?:word|wd|phrase|code)?(?:[-_]?(?:confirm(?:ation)?|hash)|\\d)?|pwd|secret|token|key|authorization|auth|bearer|cookie|credentials?|jwt|session[-_]?id';

const SENSITIVE = new RegExp(`(?:${SENSITIVE_ENDING})$`);

/**
 * Names that only look like credentials. A pagination token may be just what a failure is about.
 */
const HARMLESS =
  /(?:page|next|continuation|pagination|sync)token$|allowcredentials$|(?:by|com|sur|over|under|first|second)pass$|oauth$|(?<!api|access|private|secret|signing|subscription|auth|functions)key$/;

/** In FIX, and spelt like this, it names a part of the trading day. */
const FIX_TRADING_SESSION = 'TradingSessionID';

const MAX_NAME_LENGTH = 60;
const MAX_CACHED_NAMES = 10_000;

// The same few names come with every response.
const cache = new Map<string, boolean>();

/**
 * Whether a header, field or parameter is named like a credential: `password`, `accessToken`,
 * `X-Api-Key`.
 */
export function isSensitiveName(name: string): boolean {
  const cached = cache.get(name);
  if (cached !== undefined) return cached;
  // In gRPC, the name of a binary header ends in -bin.
  const ending = name.slice(-MAX_NAME_LENGTH).replace(/-bin$/i, '');
  const normalized = ending.toLowerCase().replace(/[^a-z\d]/g, '');
  const isSensitive =
    SENSITIVE.test(normalized) && !HARMLESS.test(normalized) && !name.endsWith(FIX_TRADING_SESSION);
  if (cache.size < MAX_CACHED_NAMES && name.length <= MAX_NAME_LENGTH) cache.set(name, isSensitive);
  return isSensitive;
}
