import type { Location } from '../../../../results/model.js';
import { el, type Content } from '../dom.js';
import { formatLocation } from '../format.js';

/** A line with its mark, between the lines around it if the results have them. */
export function renderSource(location: Location, captionPrefix = ''): HTMLElement {
  const { line, text, mark, context } = location;
  const { before = [], after = [] } = context ?? {};
  const style = { minWidth: `${String(line + after.length).length}ch` };

  function renderLine(kind: 'context' | 'marked', number: number, code: Content): HTMLElement {
    return el(`pre.${kind}`, el('span.number', { style }, number), el('code', code));
  }

  return el(
    'figure.source',
    el('figcaption', captionPrefix, formatLocation(location)),
    before.map((code, index) => renderLine('context', line - before.length + index, code)),
    renderLine('marked', line, highlightRange(text, mark)),
    after.map((code, index) => renderLine('context', line + 1 + index, code)),
  );
}

export function highlightRange(text: string, [start, end]: [number, number]): Content {
  return [text.slice(0, start), el('mark', text.slice(start, end)), text.slice(end)];
}
