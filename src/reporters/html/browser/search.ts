// A search keeps the items in which every word of the query occurs, in any case.
import type { StepResult } from '../../../results/model.js';
import type { ReportTest } from './model.js';

export function searchTests(tests: ReportTest[], query: string): ReportTest[] {
  const patterns = parseQuery(query);
  return tests.filter((test) => patterns.every((pattern) => matchesTest(pattern, test)));
}

export function searchSteps(steps: StepResult[], query: string): StepResult[] {
  const patterns = parseQuery(query);
  return steps.filter((step) => patterns.every((pattern) => matchesStep(pattern, step)));
}

function parseQuery(query: string): RegExp[] {
  const words = query.match(/\S+/g) ?? [];
  return words.map((word) => new RegExp(escapeRegExp(word), 'i'));
}

function escapeRegExp(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

function matchesTest(pattern: RegExp, test: ReportTest): boolean {
  const { id, name, suite, description, skipReason, tags, parameters = {} } = test;
  const texts = [id, name, suite, description, skipReason, ...tags, ...Object.values(parameters)];
  if (pattern.test(texts.join('\n'))) return true;
  return test.runs.some((run) => run.steps.some((step) => matchesStep(pattern, step)));
}

function matchesStep(pattern: RegExp, { label, request, response, checks }: StepResult): boolean {
  if (pattern.test(label)) return true;
  const exchange =
    request && `${request.method} ${request.url} ${response?.statusName ?? response?.status ?? ''}`;
  if (exchange && pattern.test(exchange)) return true;
  return checks.some((check) => !check.passed && pattern.test(check.message));
}
