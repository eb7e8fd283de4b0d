import type { CheckResult, OperandSource } from '../../../../results/model.js';
import { renderCopyButton } from '../clipboard.js';
import { renderNote } from '../components.js';
import { el, type Content } from '../dom.js';
import { formatRoute } from '../router.js';

/** The other requests that a failed check rests on. */
export function renderSources({ sources = [], hasMoreSources, curl }: CheckResult): Content {
  return [
    curl && el('pre.text', { tabindex: 0 }, curl),
    sources.map(renderSource),
    hasMoreSources && renderNote('And from more requests.'),
  ];
}

function renderSource(source: OperandSource): HTMLElement {
  const { operand, test, step, label, method, url, status = 'no status', curl } = source;
  return el(
    'p.operand',
    el(
      'span',
      el('code', operand),
      ' comes from ',
      el('a', { href: formatRoute({ test, step }) }, label),
    ),
    el('code', `${method} ${url} → ${status}`),
    curl && renderCopyButton('Copy as curl', curl),
  );
}
