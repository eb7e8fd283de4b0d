import type { CheckResult, StepResult } from '../../results/model.js';
import { getStatus } from '../../results/status.js';
import { formatCodeFrame } from '../plain-text.js';
import { addAttachments } from './attachments.js';
import type { AllureFolder, AllureItem, AllureParameter, AllureTiming } from './folder.js';

/** To Allure, a failed check is `failed` and a step that could not be carried out is `broken`. */
export function getFailureStatus(checks: CheckResult[]): 'failed' | 'broken' {
  const isBroken = checks.some((check) => !check.passed && check.kind === 'request');
  return isBroken ? 'broken' : 'failed';
}

export function buildStepItems(folder: AllureFolder, steps: StepResult[]): AllureItem[] {
  return steps.map((step) => buildStepItem(folder, step));
}

function buildStepItem(folder: AllureFolder, step: StepResult): AllureItem {
  const { status, checks, start, duration } = step;
  const checkTiming = folder.getTiming(start + duration, 0);
  return {
    name: formatStepName(step),
    status: status === 'passed' ? 'passed' : getFailureStatus(checks),
    ...folder.getTiming(start, duration),
    parameters: getStepParameters(step),
    attachments: step.abridged ? [] : addAttachments(folder, step),
    steps: checks.map((check) => buildCheckItem(check, checkTiming)),
  };
}

function formatStepName({ label, attempt, cleanup }: StepResult): string {
  let name = label;
  if (attempt !== undefined) name += ` (attempt ${attempt})`;
  if (cleanup) name += ' (clean-up)';
  return name;
}

function getStepParameters({ request, response }: StepResult): AllureParameter[] {
  const parameters: AllureParameter[] = [];
  if (request) parameters.push({ name: 'request', value: `${request.method} ${request.url}` });
  const status = getStatus(response);
  if (status !== undefined) parameters.push({ name: 'status', value: String(status) });
  return parameters;
}

function buildCheckItem(check: CheckResult, timing: AllureTiming): AllureItem {
  const { kind, passed, message, location, expected, found } = check;
  if (passed) {
    const status = check.skipped ? 'skipped' : 'passed';
    return { name: `${kind}: ${message}`, status, ...timing };
  }
  const trace = location && formatCodeFrame(location, message).join('\n');
  const statusDetails = { message, trace, expected, actual: found };
  return { name: kind, status: getFailureStatus([check]), statusDetails, ...timing };
}
