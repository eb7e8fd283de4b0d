import type { CheckResult, OperandSource } from '../../../../results/model.js';
import { renderCurlButton } from '../clipboard.js';
import { renderNote } from '../components.js';
import { el, type Content } from '../dom.js';

/** Takes the ids of a test and of its step. */
export type GetSourceLink = (test: string, step: number) => string;

/** The other requests that a failed check rests on. */
export function renderSources(
  { sources = [], hasMoreSources, curl }: CheckResult,
  getLink: GetSourceLink,
): Content {
  return [
    curl && el('pre.text', { tabindex: 0 }, curl),
    sources.map((source) => renderSource(source, getLink)),
    hasMoreSources && renderNote('And from more requests.'),
  ];
}

function renderSource(source: OperandSource, getLink: GetSourceLink): HTMLElement {
  const { operand, test, step, label, method, url, status = 'no status', curl } = source;
  return el(
    'p.operand',
    el('span', el('code', operand), ' comes from ', el('a', { href: getLink(test, step) }, label)),
    el('code', `${method} ${url} → ${status}`),
    renderCurlButton({ curl }),
  );
}
