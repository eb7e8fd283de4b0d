import type { BodyRecord, CheckResult } from '../../../../results/model.js';
import { renderCurlButton } from '../clipboard.js';
import { el, setContent, type Content } from '../dom.js';
import type { ReportTest } from '../model.js';
import { formatRoute } from '../router.js';
import { renderBody } from './body.js';
import { renderFailedChecks } from './failed-checks.js';
import { renderExchange } from './step-details.js';

/** Replaces each cause's plain text, which is for readers without scripts, with its checks in full. */
export function expandCauses(view: HTMLElement, testsByKey: Map<string, ReportTest>): void {
  for (const plainText of view.querySelectorAll<HTMLElement>('[data-checks]')) {
    const { test = '', step: stepId, checks: indexes = '' } = plainText.dataset;
    const step = testsByKey.get(test)?.lastRun.stepsById.get(Number(stepId));
    // In merged results, the id may lead to another shard's set-up.
    if (step?.status !== 'failed') continue;
    const checks = indexes.split(' ').flatMap((index) => step.checks[Number(index)] ?? []);
    if (checks.length === 0) continue;
    plainText.replaceWith(
      el(
        'div.cause-details',
        renderFailedChecks({ ...step, checks }, (test, step) => formatRoute({ test, step })),
        step.request && el('div.title', renderExchange(step), renderCurlButton(step.request)),
        renderResponseBody(step.response?.body, checks),
      ),
    );
  }
}

/** Formatted only when it is opened, since the view may have 200 of them. */
function renderResponseBody(body: BodyRecord | undefined, checks: CheckResult[]): Content {
  if (!body) return undefined;
  const content = el('div');
  const details = el('details', el('summary', 'Response body'), content);
  const failingPaths = checks.flatMap((check) => check.path ?? []);
  const fill = (): void => setContent(content, renderBody(body, { failingPaths }));
  details.addEventListener('toggle', fill, { once: true });
  return details;
}
