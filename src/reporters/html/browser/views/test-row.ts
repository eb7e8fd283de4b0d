import type { DisplayStatus, TestChange } from '../../data-model.js';
import { renderBadge, renderIcon } from '../components.js';
import { el, type Content } from '../dom.js';
import { formatDuration, formatNumber, ROLE_LABELS } from '../format.js';
import { getFailedChecks, type ReportTest } from '../model.js';

const ROW_HEIGHTS = { oneLine: 36, twoLines: 52 };

const CHANGE_BADGES: Record<TestChange, [label: string, tone: DisplayStatus]> = {
  'new-failure': ['new failure', 'failed'],
  'old-failure': ['already failing', 'skipped'],
  fixed: ['fixed', 'passed'],
  added: ['added', 'skipped'],
};

export function getTestRowHeight(test: ReportTest): number {
  return getSubtitle(test) === undefined ? ROW_HEIGHTS.oneLine : ROW_HEIGHTS.twoLines;
}

export function renderTestRow(test: ReportTest): Content {
  const subtitle = getSubtitle(test);
  const role = ROLE_LABELS[test.role];
  return [
    renderIcon(test.state),
    el('span.name', { title: test.name }, test.name),
    el('span.badges', role && renderBadge(role), renderChangeBadge(test)),
    el('span.time', test.status !== 'skipped' && formatDuration(test.duration)),
    subtitle !== undefined && el('small', subtitle),
    // A screen reader skips the headings of a list box.
    el('span.offscreen', `in ${test.location.file}`),
  ];
}

export function renderChangeBadge({ change }: ReportTest): Content {
  return change && renderBadge(...CHANGE_BADGES[change]);
}

/** `tests` are those of the file that the list shows. */
export function renderFileHeading(file: string, tests: ReportTest[]): Content {
  const failedCount = tests.filter((test) => test.state === 'failed').length;
  const total = formatNumber(tests.length);
  const folderEnd = file.lastIndexOf('/') + 1;
  const folder = el('span.folder', file.slice(0, folderEnd));
  return [
    el('span.file', { title: file }, folder, el('b', file.slice(folderEnd))),
    failedCount > 0
      ? el('span.amount.failed', `${formatNumber(failedCount)} of ${total} failed`)
      : el('span', total),
  ];
}

function getSubtitle(test: ReportTest): string | undefined {
  const [failure] = test.lastRun.failures;
  const failedCheck = failure && getFailedChecks(failure.step)[0];
  return failedCheck?.message ?? test.skipReason;
}
