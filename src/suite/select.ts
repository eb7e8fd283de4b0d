import { crypto } from '../language/crypto.js';
import { UserError } from '../language/errors.js';
import { compilePattern } from '../language/evaluation/operators.js';
import { didYouMean } from '../language/suggest.js';
import type { Context } from './loading.js';
import type { Suite, SuiteFile, Task, Test } from './model.js';

export interface Selection {
  tags?: readonly string[];
  excludeTags?: readonly string[];
  grep?: string;
  shard?: { index: number; count: number };
}

/** Narrows files to the chosen tests and what those need. */
export function select<File extends SuiteFile>(
  all: readonly File[],
  selection: Selection,
  context: Context,
): Pick<Suite, 'unselected' | 'shard'> & { files: File[] } {
  const { tags = [], excludeTags = [], grep, shard } = selection;
  const tests = all.flatMap((file) => file.tests);
  const known = new Set(tests.flatMap((test) => test.tags));
  const strangers = [...tags, ...excludeTags]
    .filter((tag) => !known.has(tag))
    .map((tag) => `no test has the tag "${tag}"${didYouMean(tag, known)}`);
  const pattern = grep === undefined ? undefined : compilePattern(`(?i)${grep}`);
  const isWanted = (test: Test): boolean =>
    (tags.length === 0 || test.tags.some((tag) => tags.includes(tag))) &&
    !test.tags.some((tag) => excludeTags.includes(tag)) &&
    (!pattern ||
      [test.name, test.id.slice(test.id.indexOf('::') + 2)].some((text) => pattern.test(text) || text.includes(grep!)));
  let chosen = withPrerequisites(tests, isWanted);
  if (chosen.length === 0) {
    const message =
      tests.length === 0
        ? 'found no test; a task that takes arguments or has "single: false" runs only when called'
        : 'the selection matches no test';
    throw new UserError('no-tests', [message, ...strangers].join(': '));
  }
  for (const message of strangers) context.warn('invalid-option', message);
  const digest =
    shard &&
    crypto()
      .createHash('sha256')
      .update(chosen.map(({ id }) => id).join('\n'))
      .digest('hex')
      .slice(0, 16);
  if (shard) chosen = shareOf(chosen, shard);
  const kept = new Set(chosen);
  return {
    files: all.map((file) => ({ ...file, tests: file.tests.filter((test) => kept.has(test)) })),
    unselected: tests.filter((test) => !kept.has(test)).map(({ id }) => id),
    shard: shard && { ...shard, suite: digest! },
  };
}

// Each test comes after those that it waits for, so one pass backwards finds them all.
function withPrerequisites(tests: readonly Test[], isWanted: (test: Test) => boolean): Test[] {
  const needed = new Set<Task>();
  const chosen = tests.toReversed().filter((test) => {
    if (!needed.has(test.task) && !isWanted(test)) return false;
    for (const task of test.waitsFor) needed.add(task);
    return true;
  });
  return chosen.reverse();
}

/** Tests that depend on each other form a group. The largest groups are dealt first, each to the lightest shard. */
function shareOf(tests: readonly Test[], { index, count }: NonNullable<Selection['shard']>): Test[] {
  const leaders = new Map<object, object>();
  const leaderOf = (member: object): object => {
    let leader = member;
    while (leaders.has(leader)) leader = leaders.get(leader)!;
    if (leader !== member) leaders.set(member, leader);
    return leader;
  };
  const unite = (a: object, b: object): unknown => leaderOf(a) !== leaderOf(b) && leaders.set(leaderOf(a), leaderOf(b));
  const awaited = new Set(tests.flatMap(({ waitsFor }) => [...waitsFor]));
  for (const test of tests)
    for (const task of [...test.waitsFor, ...(awaited.has(test.task) ? [test.task] : [])]) unite(test, task);
  const sizes = new Map<object, number>();
  for (const test of tests) sizes.set(leaderOf(test), (sizes.get(leaderOf(test)) ?? 0) + 1);
  const loads = new Array<number>(count).fill(0);
  const mine = new Set<object>();
  for (const [leader, size] of [...sizes].sort((a, b) => b[1] - a[1])) {
    const lightest = loads.indexOf(Math.min(...loads));
    loads[lightest]! += size;
    if (lightest === index - 1) mine.add(leader);
  }
  return tests.filter((test) => mine.has(leaderOf(test)));
}
