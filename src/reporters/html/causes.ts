import type { Results, TestResult } from '../../results/model.js';
import { findCauses } from '../causes/find-causes.js';
import {
  describeOthers,
  formatCauseHeadline,
  formatCauseReach,
  formatShownTitle,
  toShownFailure,
} from '../causes/format-cause.js';
import type { Cause } from '../causes/model.js';
import { formatSimilarSteps, type Failure } from '../failures.js';
import { escapeLogLine, formatFailureLines } from '../plain-text.js';
import { limitList } from './limited-list.js';

const MAX_OTHER_CHECKS = 200;

const AGE_BADGES = {
  new: { label: 'new', tone: 'failed' },
  old: { label: 'already failing', tone: 'skipped' },
};

/** The view of causes.hbs. Undefined if no test failed. */
export function buildCausesView(results: Results): object | undefined {
  const numbered = findCauses(results).map((cause, index) => ({ cause, number: index + 1 }));
  if (numbered.length === 0) return undefined;
  return limitList(numbered, ({ cause, number }) => ({
    number,
    ...buildCauseView(cause),
  }));
}

function buildCauseView(cause: Cause): object {
  const failure = toShownFailure(cause);
  const headline = formatCauseHeadline(cause);
  const others = describeOthers(cause, MAX_OTHER_CHECKS);
  return {
    headline: headline && escapeLogLine(headline),
    reach: formatCauseReach(cause),
    age: cause.age && AGE_BADGES[cause.age],
    shown: toLink(formatShownTitle(cause), cause.tests[0].id, failure?.step.id),
    text: failure && formatFailureLines(failure).join('\n'),
    shownChecks: failure && identifyChecks(failure),
    others: {
      items: others.map(({ occurrence: { test, step, check }, title, notes, messages }) => {
        const { file, line } = check.location ?? test.location;
        return {
          ...toLink(title, test.id, step.id),
          place: escapeLogLine([`${file}:${line}`, ...notes].join(', ')),
          messages: messages.map(escapeLogLine),
        };
      }),
      omitted: cause.others.length - others.length,
    },
    skipped: limitList(cause.skipped, ({ name, id }: TestResult) => toLink(name, id)),
  };
}

/** For the page's script, which shows these checks in place of the text. */
function identifyChecks(failure: Failure): object {
  const { test, step, checks, variants = [] } = failure;
  const notes = [formatSimilarSteps(failure) ?? [], variants].flat().map(escapeLogLine);
  const indexes = checks.map((check) => step.checks.indexOf(check));
  return { test: test.id, step: step.id, indexes: indexes.join(' '), notes };
}

function toLink(name: string, test: string, step?: number): object {
  const query = new URLSearchParams(step === undefined ? { test } : { test, step: String(step) });
  return { name: escapeLogLine(name), href: `#${query.toString()}` };
}
