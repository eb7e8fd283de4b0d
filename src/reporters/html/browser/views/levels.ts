import type { CheckLevel, FieldCheck } from '../../../../results/model.js';
import { LEVEL_MEANINGS, LEVELS } from '../blind-spots.js';
import { el, type Content } from '../dom.js';

const SOME_ITEMS_MARK = '*';

/** The level in words, so that no reader depends on its colour. */
export function renderLevel({ level, someItems }: Omit<FieldCheck, 'path'>): HTMLElement {
  return el(`span.level.level-${level}`, level, someItems && SOME_ITEMS_MARK);
}

/** Explains the levels that these fields have. */
export function renderLegend(fields: FieldCheck[]): Content {
  if (fields.length === 0) return undefined;
  const items = groupByLevel(fields).map(([level]) => {
    return el('li', renderLevel({ level }), ' ', LEVEL_MEANINGS[level]);
  });
  if (fields.some((field) => field.someItems)) {
    items.push(el('li', el('b', SOME_ITEMS_MARK), ' only in some items'));
  }
  return el('ul.legend', { 'aria-label': 'How each field is checked' }, items);
}

/** Weakest first, without the levels that no field has. */
export function groupByLevel(fields: FieldCheck[]): [CheckLevel, FieldCheck[]][] {
  return LEVELS.flatMap((level): [CheckLevel, FieldCheck[]][] => {
    const group = fields.filter((field) => field.level === level);
    return group.length > 0 ? [[level, group]] : [];
  });
}
