/** How the name of a credential ends, as the source of a pattern. */
export const SENSITIVE_ENDING =
  'pass(?:word|wd|phrase|code)?(?:[-_]?(?:confirm(?:ation)?|hash)|\\d)?|pwd|secret|token|key|authorization|auth|bearer|cookie|credentials?|jwt|session[-_]?id';

const SENSITIVE = new RegExp(`(?:${SENSITIVE_ENDING})$`);

/** Words that only look like one. A token that marks a place in a list is the very thing a failure may be about. */
const HARMLESS =
  /(?:page|next|continuation|pagination|sync)token$|allowcredentials$|(?:by|com|sur|over|under|first|second)pass$|oauth$|(?<!api|access|private|secret|signing|subscription|auth|functions)key$/;

// The same few names come with every response.
const verdicts = new Map<string, boolean>();

/** Whether a header, field or parameter is named like a credential: `password`, `accessToken`, `X-Api-Key`. */
export function isSensitiveName(name: string): boolean {
  let verdict = verdicts.get(name);
  if (verdict !== undefined) return verdict;
  const plain = name
    .slice(-60)
    .toLowerCase()
    .replace(/[^a-z\d]/g, '');
  verdict = SENSITIVE.test(plain) && !HARMLESS.test(plain);
  if (verdicts.size < 10_000 && name.length <= 60) verdicts.set(name, verdict);
  return verdict;
}
