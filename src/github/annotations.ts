import type { AnnotationProperties } from '@actions/core';
import { pluralize, truncate } from '../language/preview.js';
import { findFailures, formatFailureTitle, type Failure } from '../reporters/failures.js';
import { findRunFailures, findWarnings, type RunFailure } from '../reporters/failure-summaries.js';
import { formatFailureLines, escapeLogLine } from '../reporters/plain-text.js';
import { distinct, groupBy } from '../results/grouping.js';
import type { Location, Results } from '../results/model.js';
import { isFlaky } from '../results/verdict.js';
import { listBlindSpotNotes } from './blind-spot-annotations.js';
import { toRepositoryPath } from './repository-path.js';

export interface Annotation {
  level: 'error' | 'warning';
  message: string;
  properties: AnnotationProperties;
}

interface AnnotationDraft {
  title: string;
  location?: Location;
  /** Lazy, because most drafts of a large run are never shown. */
  getLines: () => string[];
}

// GitHub shows ten of each level. Three warnings are kept for the comment and the baseline.
const MAX_ANNOTATIONS = { error: 10, warning: 7 };
const MAX_MESSAGE_LENGTH = 4000;
const MAX_TITLE_LENGTH = 200;

export function buildAnnotations(results: Results): Annotation[] {
  return [
    ...toAnnotations('error', draftErrors(results)),
    ...toAnnotations('warning', draftWarnings(results)),
  ];
}

function draftErrors(results: Results): AnnotationDraft[] {
  const runFailures = findRunFailures(results);
  const runErrors = runFailures.filter(({ cause }) => cause === 'error' || cause === 'gate');
  const findings = runFailures.filter(({ cause }) => cause === 'finding');
  const strictWarnings = runFailures.filter(({ cause }) => cause === 'warning');
  const testErrors = results.tests
    .filter(({ status }) => status === 'failed')
    .flatMap((test) => findFailures(test))
    .flatMap((failure) => draftPerLine(failure, formatFailureTitle(failure)));
  // Many warnings must not crowd out a failed test.
  return [
    ...runErrors.map(toDraft),
    ...testErrors,
    ...[...findings, ...strictWarnings].map(toDraft),
  ];
}

function draftWarnings(results: Results): AnnotationDraft[] {
  const flakyWarnings = results.tests
    .filter(isFlaky)
    .flatMap((test) => findFailures(test, test.earlierRuns?.[0]?.steps))
    .flatMap((failure) => draftPerLine(failure, `flaky: ${formatFailureTitle(failure)}`));
  const blindSpots = listBlindSpotNotes(results).map(({ title, location, text }) => ({
    title,
    location,
    getLines: () => [text],
  }));
  return [...flakyWarnings, ...findWarnings(results).map(toDraft), ...blindSpots];
}

function toDraft({ name, location, text }: RunFailure): AnnotationDraft {
  return { title: name, location, getLines: () => [text] };
}

function draftPerLine(failure: Failure, title: string): AnnotationDraft[] {
  const byLine = groupBy(failure.checks, ({ location }) => toLineKey(location));
  return Array.from(byLine.values(), (checks) => ({
    title,
    location: checks[0].location ?? failure.test.location,
    getLines: () => formatFailureLines({ ...failure, checks }),
  }));
}

function toLineKey(location: Location | undefined): string | undefined {
  return location && `${location.file}:${location.line}`;
}

function toAnnotations(level: Annotation['level'], drafts: AnnotationDraft[]): Annotation[] {
  return applyLimit(level, drafts).map(({ title, location, getLines }) => ({
    level,
    message: truncate(getLines().join('\n'), MAX_MESSAGE_LENGTH),
    properties: {
      title: escapeLogLine(truncate(title, MAX_TITLE_LENGTH)),
      ...(location && toFileProperties(location)),
    },
  }));
}

/** Every failing line is annotated before any is annotated twice. */
function applyLimit(level: Annotation['level'], drafts: AnnotationDraft[]): AnnotationDraft[] {
  const firstOnEachLine = distinct(drafts, ({ location, title }) => toLineKey(location) ?? title);
  const ordered = [...new Set([...firstOnEachLine, ...drafts])];
  if (ordered.length <= MAX_ANNOTATIONS[level]) return ordered;
  const shown = ordered.slice(0, MAX_ANNOTATIONS[level] - 1);
  const omitted = pluralize(ordered.length - shown.length, `more ${level}`);
  return [
    ...shown,
    { title: 'Pipeproof', getLines: () => [`and ${omitted}: see the job summary`] },
  ];
}

function toFileProperties({ file, line, column, mark }: Location): AnnotationProperties {
  const path = toRepositoryPath(file);
  if (path === undefined) return {};
  const [markStart, markEnd] = mark;
  return {
    file: escapeLogLine(path),
    startLine: line,
    endLine: line,
    startColumn: column,
    endColumn: column + Math.max(markEnd - markStart - 1, 0),
  };
}
