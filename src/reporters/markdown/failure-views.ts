import { pluralize, truncate } from '../../language/preview.js';
import type { CheckResult } from '../../results/model.js';
import {
  describeOthers,
  formatCauseHeadline,
  formatCauseReach,
  formatSkipped,
} from '../causes/format-cause.js';
import type { Cause } from '../causes/model.js';
import { collapseLines, escapeLogLine } from '../plain-text.js';
import type { DetailLevel } from './detail-levels.js';
import { formatCodeBlock } from './escape.js';
import type { FailureEntry, FailureGroup } from './failure-groups.js';
import { formatLocationLink, type GetLocationUrl } from './location-link.js';

const MAX_EXPANDED_FAILURES = 5;
const MAX_EXPANDED_CHECKS = 10;
const MAX_DIFFED_CHECKS = 5;
const MAX_VALUE_LENGTH = 2000;

/** Fits the groups to a level of detail, whose limits count across all of them. */
export function buildGroupViews(
  groups: FailureGroup[],
  level: DetailLevel,
  getUrl: GetLocationUrl,
): object[] {
  function toTitleView({ title, location, cause, number }: FailureEntry): object {
    const headline = cause && formatCauseHeadline(cause);
    return {
      title,
      number,
      location: location && formatLocationLink(location, getUrl),
      headline,
      reach: headline && formatCauseReach(cause),
    };
  }

  function toDetailedView(entry: FailureEntry): object {
    const { cause } = entry;
    return {
      ...toTitleView(entry),
      codeBlocks: formatCodeBlocks(entry, level),
      others: cause && cause.others.length > 0 && toOthersView(cause),
      skipped: cause && formatSkipped(cause.skipped),
    };
  }

  function toOthersView(cause: Cause): object {
    const others = describeOthers(cause, level.maxOtherChecks);
    const items = others.map(({ occurrence: { test, check }, title, notes, messages }) => ({
      title,
      location: formatLocationLink(check.location ?? test.location, getUrl),
      notes,
      messages,
    }));
    return {
      summary: `Also: ${pluralize(cause.others.length, 'more check')}`,
      isOpen: cause.others.length <= MAX_EXPANDED_CHECKS,
      items,
      omitted: cause.others.length - items.length,
    };
  }

  const views: object[] = [];
  let earlierCount = 0;
  for (const { heading, entries } of groups) {
    const toIndex = (limit: number): number => clamp(limit - earlierCount, 0, entries.length);
    const expandedEnd = toIndex(Math.min(MAX_EXPANDED_FAILURES, level.maxDetailed));
    const detailedEnd = toIndex(level.maxDetailed);
    const titleOnlyEnd = toIndex(level.maxDetailed + level.maxTitleOnly);
    const collapsedCount = entries.length - expandedEnd;
    const noun = expandedEnd > 0 ? 'more failure' : 'failure';
    views.push({
      heading,
      expanded: entries.slice(0, expandedEnd).map(toDetailedView),
      collapsedSummary: collapsedCount > 0 && pluralize(collapsedCount, noun),
      collapsed: entries.slice(expandedEnd, detailedEnd).map(toDetailedView),
      titleOnly: entries.slice(detailedEnd, titleOnlyEnd).map(toTitleView),
      omitted: entries.length - titleOnlyEnd,
    });
    earlierCount += entries.length;
  }
  return views;
}

function formatCodeBlocks(entry: FailureEntry, level: DetailLevel): string[] {
  const lines = entry.getLines();
  const diffLines = entry.checks.slice(0, MAX_DIFFED_CHECKS).flatMap(formatDiff);
  const blocks: string[] = [];
  if (lines.length > 0) blocks.push(formatCodeBlock(shortenLines(lines, level)));
  if (diffLines.length > 0) blocks.push(formatCodeBlock(shortenLines(diffLines, level), 'diff'));
  return blocks;
}

/** Gives nothing if the message already shows both values. */
function formatDiff({ message, path, expected, found }: CheckResult): string[] {
  if (expected === undefined || found === undefined) return [];
  if (message.includes(expected) && message.includes(found)) return [];
  const lines = [`- expected ${formatValue(expected)}`, `+ found    ${formatValue(found)}`];
  if (path) lines.unshift(`  ${path}`);
  return lines.map(escapeLogLine);
}

function formatValue(json: string): string {
  return collapseLines(truncate(json, MAX_VALUE_LENGTH));
}

function shortenLines(lines: string[], { maxLines, maxLineLength }: DetailLevel): string[] {
  return omitMiddleLines(lines, maxLines).map((line) => truncate(line, maxLineLength));
}

/** The end is kept too: it holds the curl command, or a service's last output. */
function omitMiddleLines(lines: string[], maxLines: number): string[] {
  if (lines.length <= maxLines) return lines;
  const half = maxLines / 2;
  const gap = `… ${pluralize(lines.length - maxLines, 'more line')}`;
  return [...lines.slice(0, half), gap, ...lines.slice(-half)];
}

function clamp(value: number, min: number, max: number): number {
  return Math.min(Math.max(value, min), max);
}
