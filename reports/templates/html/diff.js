// Written here because a diff library would be as large as the rest of this script, in every report.

/** A field is not different for being the last of its object. */
const withoutComma = (line) => line.replace(/,$/, '');

/** `table[i][j]` is the length of the longest common subsequence of `a` from `i` and `b` from `j`. */
function commonLengths(a, b) {
  const table = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--) {
    for (let j = b.length - 1; j >= 0; j--) {
      table[i][j] = a[i] === b[j] ? table[i + 1][j + 1] + 1 : Math.max(table[i + 1][j], table[i][j + 1]);
    }
  }
  return table;
}

/** Lines of `{ side, text }`. A line that replaces another one has that one's text as its `counterpart`. */
export function diffLines(expected, found) {
  const [a, b] = [expected.map(withoutComma), found.map(withoutComma)];
  const common = commonLengths(a, b);
  const lines = [];
  const isSame = (i, j) => i < a.length && a[i] === b[j];
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    const [gone, come] = [[], []];
    while ((i < a.length || j < b.length) && !isSame(i, j)) {
      if (j === b.length || (i < a.length && common[i + 1][j] >= common[i][j + 1])) gone.push(expected[i++]);
      else come.push(found[j++]);
    }
    const paired = gone.length === come.length;
    gone.forEach((text, index) =>
      lines.push({ side: 'expected', text, counterpart: paired ? come[index] : undefined }),
    );
    come.forEach((text, index) => lines.push({ side: 'found', text, counterpart: paired ? gone[index] : undefined }));
    if (!isSame(i, j)) continue;
    lines.push({ side: 'same', text: found[j++] });
    i++;
  }
  return lines;
}

/** The offsets in `text` between the words that it starts and ends with in common with `other`. */
export function differingPart(text, other) {
  const [a, b] = [text, other].map((line) => withoutComma(line).match(/[\p{L}\p{N}_]+|[^]/gu) ?? []);
  const shortest = Math.min(a.length, b.length);
  let [head, tail] = [0, 0];
  while (head < shortest && a[head] === b[head]) head++;
  while (head + tail < shortest && a.at(-1 - tail) === b.at(-1 - tail)) tail++;
  return [a.slice(0, head).join('').length, a.slice(0, a.length - tail).join('').length];
}
