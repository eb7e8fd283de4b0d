const ID_PATTERNS = [
  // Numbers, dates, times, versions and IP addresses.
  /^[-+#]?\d[\d\s.,:/+TZW_-]*$/,
  /^v\d+(?:\.\d+)+/,
  // UUIDs, object ids and hashes, alone or after a prefix.
  /(?:^|[^a-z\d])(?=[a-f]*\d)[\da-f]{8,}(?:$|[^a-z\d])/i,
  /^(?=[a-f]*\d)[\da-f]{6,}$|^[\da-f]{16,}$/i,
  // ULIDs, and other long unbroken runs with digits here and there.
  /^[0-7][\dA-Z]{25}$|^(?=(?:\D*\d+(?!\d)){3})[a-z\d]{20,}$/,
  // E-mail addresses, URLs and paths.
  /.@.+\.|:\/\/|^\//,
  // Counters after a prefix: `order_10442`, `SKU-123`, `user:7`.
  /\d{5}|^[A-Z]+-\d+$|[:/#]\d+$/,
];
const MAX_FIELD_NAME_LENGTH = 64;
/** Most keys are this, which none of the patterns above can match. */
const PLAIN_WORDS = /^[a-zA-Z][a-z_]{0,14}$/;

/** Whether a key is data, such as an id, and not the name of a field. */
export function isIdKey(key: string): boolean {
  if (PLAIN_WORDS.test(key)) return false;
  if (key.length > MAX_FIELD_NAME_LENGTH) return true;
  return ID_PATTERNS.some((pattern) => pattern.test(key)) || hasRandomPart(key);
}

function hasRandomPart(key: string): boolean {
  // In URL-safe base64, `-` and `_` are characters like any other.
  const mayBeBase64 = /[a-z]/.test(key) && /[A-Z].*[A-Z]/.test(key);
  if (mayBeBase64 && looksRandom(key.replace(/[-_]/g, ''))) return true;
  const alphanumericRuns = key.match(/[a-z\d]{10,}/gi) ?? [];
  return alphanumericRuns.some(looksRandom);
}

/**
 * A name is made of words. A generated id switches between digits, upper case and lower case every
 * few characters.
 */
function looksRandom(text: string): boolean {
  const words = text.match(/[A-Z]?[a-z]+|[A-Z]+(?![a-z])|\d+/g) ?? [];
  if (text.length < 10 || words.length < 5) return false;
  const averageWordLength = text.length / words.length;
  return averageWordLength < (/\d/.test(text) ? 3.1 : 2.6);
}
