import { UserError } from '../language/errors.js';
import { compilePattern } from '../language/pattern.js';
import type { CollectedFiles } from './collect-pipelines.js';
import type { CompileContext } from './compile-context.js';
import type { CompiledFile } from './compile-file.js';
import type { CompiledSuite, Test } from './model.js';
import {
  describeUnknownTags,
  warnAboutSimilarTags,
  type TagSelection,
} from './selection-warnings.js';
import { hashTestIds, selectShard, type ShardSelection } from './shard.js';

export interface TestSelection extends TagSelection {
  /** A test must match one of them. */
  grep?: string | readonly string[];
  shard?: ShardSelection;
}

interface SelectedTests extends Pick<CompiledSuite, 'unselected' | 'shard'> {
  files: CompiledFile[];
}

/** Narrows the files to the selected tests and the tests that those need. */
export async function selectTests(
  { files, rest }: CollectedFiles,
  selection: TestSelection,
  context: CompileContext,
): Promise<SelectedTests> {
  const { tags = [], excludeTags = [], grep = [], shard } = selection;
  const allTests = files.flatMap((file) => file.tests);
  const tagProblems = await describeUnknownTags(files, selection, rest);
  warnAboutSimilarTags(files, selection, context);

  const greps = [grep].flat().map((pattern) => ({ pattern, matches: createTestMatcher(pattern) }));
  const isExcluded = (test: Test): boolean => test.tags.some((tag) => excludeTags.includes(tag));
  const isSelected = (test: Test): boolean => {
    const isIncluded = tags.length === 0 || test.tags.some((tag) => tags.includes(tag));
    if (!isIncluded || isExcluded(test)) return false;
    return greps.length === 0 || greps.some(({ matches }) => matches(test));
  };
  const narrowed = files.map((file) => ({ ...file, tests: withPrerequisites(file, isSelected) }));
  const selected = narrowed.flatMap((file) => file.tests);
  if (selected.length === 0) {
    const message =
      allTests.length === 0
        ? 'found no test; a task that takes arguments or has "single: false" runs only when called'
        : 'the selection matches no test';
    throw new UserError('no-tests', [message, ...tagProblems].join(': '));
  }

  const hint = '(correct it, or take it out of the selection)';
  for (const problem of tagProblems) context.warn('invalid-option', `${problem} ${hint}`);
  for (const { pattern, matches } of greps) {
    if (allTests.some(matches) || !(await rest.isEmpty())) continue;
    context.warn('invalid-option', `no test matches the pattern "${pattern}" ${hint}`);
  }
  for (const { task } of selected.filter(isExcluded)) {
    const message =
      `"${task.id}" has an excluded tag, but runs because its result is needed; ` +
      'give the tests that need it the same tag, or give it "single: false"';
    context.warn('invalid-option', message, task.span);
  }
  const kept = new Set(shard ? selectShard(narrowed, shard) : selected);
  return {
    files: narrowed.map((file) => ({
      ...file,
      tests: file.tests.filter((test) => kept.has(test)),
    })),
    unselected: allTests.filter((test) => !kept.has(test)).map(({ id }) => id),
    shard: shard && { ...shard, suite: hashTestIds(selected) },
  };
}

const idWithoutFile = ({ id, task }: Test): string => id.slice(`${task.span.source.name}::`.length);

function createTestMatcher(grep: string): (test: Test) => boolean {
  const matches = createGrepMatcher(grep);
  return (test) => matches(test.name) || matches(idWithoutFile(test));
}

/**
 * Matches as a pattern or as plain text, so that a name with brackets can be pasted from a
 * report.
 */
function createGrepMatcher(grep: string): (text: string) => boolean {
  const contains = (text: string): boolean => text.toLowerCase().includes(grep.toLowerCase());
  try {
    const pattern = compilePattern(`(?i)${grep}`);
    return (text) => contains(text) || pattern.test(text);
  } catch {
    return contains;
  }
}

function withPrerequisites(
  { tests, teardownNeeds, selectedPaths }: CompiledFile,
  matches: (test: Test) => boolean,
): Test[] {
  const isSelected = (test: Test): boolean =>
    (selectedPaths?.has(test.task.span.source.path) ?? true) && matches(test);
  const needed = new Set(tests.some(isSelected) ? teardownNeeds : []);
  const selected: Test[] = [];
  // Each test comes after those that it waits for, so one pass backwards finds them all.
  for (const test of tests.toReversed()) {
    if (!needed.has(test.task) && !isSelected(test)) continue;
    selected.push(test);
    for (const task of test.waitsFor) needed.add(task);
  }
  return selected.reverse();
}
