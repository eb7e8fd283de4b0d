import { pluralize, truncate } from '../../language/preview.js';
import type { BodyRecord, HeaderList, StepResult } from '../../results/model.js';
import { formatDuration, formatStatus } from '../failures.js';
import { escapeLogLines, type Palette } from '../plain-text.js';

const MAX_BODY_LENGTH = 2000;

/** What `--verbose` prints of one step. */
export function formatStepLog(testName: string, step: StepResult, palette: Palette): string[] {
  const { label, status, request, response, messages } = step;
  const startedAt = new Date(Date.now() - step.duration).toISOString();
  const duration = formatDuration(step.duration);
  const heading = `${startedAt} ${testName} › ${label}: ${status} in ${duration}`;
  const lines = [escapeLogLines(heading).join(' ')];

  function log(arrow: '>' | '<', texts: string[]): void {
    for (const line of texts.flatMap(escapeLogLines)) lines.push(palette.dim(`  ${arrow} ${line}`));
  }

  if (request) {
    log('>', [`${request.method} ${request.url}`]);
    log('>', formatHeadersAndBody(request.headers, request.body));
  }
  if (response) {
    for (const url of response.redirects ?? []) log('<', [`redirected to ${url}`]);
    log('<', [`${formatStatus(step)} in ${duration}`]);
    log('<', formatHeadersAndBody(response.headers, messages ? undefined : response.body));
  }
  for (const { direction, text } of messages ?? []) {
    log(direction === 'sent' ? '>' : '<', [truncate(text, MAX_BODY_LENGTH)]);
  }
  log('<', formatHeadersAndBody(response?.trailers ?? [], undefined));
  return lines;
}

function formatHeadersAndBody(headers: HeaderList, body: BodyRecord | undefined): string[] {
  const texts = headers.map(([name, value]) => `${name}: ${value}`);
  if (body?.kind === 'binary') texts.push(`<${pluralize(body.bytes, 'byte')}>`);
  else if (body) texts.push(truncate(body.text.trimEnd(), MAX_BODY_LENGTH));
  return texts;
}
