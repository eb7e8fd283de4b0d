import { el, fill } from './dom.js';

/** Rows drawn at a time: more than the tallest screen shows. */
const DRAWN_ROWS = 80;
/** How far the list scrolls before it is drawn again. */
export const ROWS_A_SHIFT = 10;

/**
 * A list box that draws only the rows near the visible ones, so its cost does not depend on its length.
 * `onChoose(item, passing)` is told of a click or Enter, and with `passing` of a move by key. `onShift(row)` is told
 * before each drawing of a row at most one shift above the first in view.
 */
export function longList({ name, label, rowHeight, drawRow, onChoose, onShift }) {
  let items = [];
  let chosen;
  let drawnAt;
  const rows = el('div.rows');
  const node = el(
    `div.long-list.${name}`,
    { role: 'listbox', tabindex: 0, 'aria-label': label, onscroll, onkeydown },
    rows,
  );

  const topRow = () => Math.floor(node.scrollTop / rowHeight / ROWS_A_SHIFT) * ROWS_A_SHIFT;

  function onscroll() {
    if (topRow() !== drawnAt) draw();
  }

  function rowOf(item, index) {
    const attributes = {
      id: `${name}-${index}`,
      role: 'option',
      'aria-selected': String(item === chosen),
      'aria-posinset': index + 1,
      'aria-setsize': items.length,
      style: { top: `${index * rowHeight}px`, height: `${rowHeight}px` },
      onclick: () => onChoose(item, false),
    };
    if (item === chosen) node.setAttribute('aria-activedescendant', attributes.id);
    return el('div.row', attributes, drawRow(item, index));
  }

  function draw() {
    drawnAt = topRow();
    onShift?.(drawnAt);
    const from = Math.max(0, drawnAt - ROWS_A_SHIFT);
    node.removeAttribute('aria-activedescendant');
    const drawn = items.slice(from, from + DRAWN_ROWS).map((item, index) => rowOf(item, from + index));
    fill(rows, drawn);
  }

  function move(distance) {
    const item = items[Math.max(0, Math.min(items.length - 1, items.indexOf(chosen) + distance))];
    if (item) onChoose(item, true);
  }

  function onkeydown(event) {
    const moves = { ArrowDown: 1, ArrowUp: -1, PageDown: 10, PageUp: -10, End: Infinity, Home: -Infinity };
    if (event.key === 'Enter' && items.includes(chosen)) onChoose(chosen, false);
    else if (event.key in moves) move(moves[event.key]);
    else return;
    event.preventDefault();
  }

  function choose(item) {
    chosen = item;
    const top = Math.max(0, items.indexOf(item)) * rowHeight;
    const isInView = top >= node.scrollTop && top + rowHeight <= node.scrollTop + node.clientHeight;
    if (!isInView) node.scrollTop = top - (node.clientHeight - rowHeight) / 2;
    draw();
  }

  function setItems(list) {
    items = list;
    rows.style.height = `${items.length * rowHeight}px`;
    choose(chosen);
  }

  return { node, setItems, choose, move };
}
