import { el, setContent, type Content } from './dom.js';

/** More than the tallest screen shows. */
const MAX_RENDERED_ROWS = 90;

/** How far the list scrolls before it is rendered again. */
export const SCROLL_STEP_ROWS = 10;

const HEADING_HEIGHT = 30;

const ROWS_MOVED_BY_KEY: Record<string, number> = {
  ArrowDown: 1,
  ArrowUp: -1,
  PageDown: 10,
  PageUp: -10,
  End: Infinity,
  Home: -Infinity,
};

export interface VirtualListOptions<Item> {
  /** The list's class, and the prefix of its rows' ids. */
  name: string;
  label: string;
  getRowHeight(item: Item): number;
  renderRow(item: Item, index: number): Content;
  /** A heading goes above each item whose group differs from that of the one before. */
  headings?: { getGroup(item: Item): string; render(group: string): Content };
  /** `isBrowsing` is true for a move by key, and false for a click or Enter. */
  onSelect(item: Item, isBrowsing: boolean): void;
  /** `topRow` is at most `SCROLL_STEP_ROWS` above the first row in view. */
  beforeRender?(topRow: number): void;
}

/** A list box that renders only the rows near the visible ones, so any length costs the same. */
export class VirtualList<Item> {
  readonly element: HTMLElement;
  private readonly rows = el('div.rows');
  private items: Item[] = [];
  /** Where each row starts, with its heading, and last where the list ends. */
  private offsets = [0];
  private selected?: Item;
  private renderedTopRow?: number;

  constructor(private readonly options: VirtualListOptions<Item>) {
    const attributes = { role: 'listbox', tabindex: 0, 'aria-label': options.label };
    this.element = el(`div.long-list.${options.name}`, attributes, this.rows);
    this.element.addEventListener('scroll', () => this.handleScroll());
    this.element.addEventListener('keydown', (event) => this.handleKeyDown(event));
  }

  setItems(items: Item[]): void {
    this.items = items;
    this.offsets = [0];
    for (const [index, item] of items.entries()) {
      const headingHeight = this.getNewGroup(index) === undefined ? 0 : HEADING_HEIGHT;
      this.offsets.push(this.getOffset(index) + headingHeight + this.options.getRowHeight(item));
    }
    this.rows.style.height = `${this.getOffset(items.length)}px`;
    this.setSelected(this.selected);
  }

  /** Marks an item and scrolls to it, without calling `onSelect`. */
  setSelected(item: Item | undefined): void {
    this.selected = item;
    const { scrollTop, clientHeight } = this.element;
    const index = Math.max(0, this.getSelectedIndex());
    const top = this.getOffset(index);
    const rowHeight = this.getOffset(index + 1) - top;
    const isInView = top >= scrollTop && top + rowHeight <= scrollTop + clientHeight;
    if (!isInView) this.element.scrollTop = top - (clientHeight - rowHeight) / 2;
    this.render();
  }

  moveSelection(distance: number): void {
    const index = Math.min(this.items.length - 1, this.getSelectedIndex() + distance);
    const item = this.items[Math.max(0, index)];
    if (item !== undefined) this.options.onSelect(item, true);
  }

  private getSelectedIndex(): number {
    return this.selected === undefined ? -1 : this.items.indexOf(this.selected);
  }

  private getOffset(index: number): number {
    return this.offsets[index] ?? 0;
  }

  /** The group that starts at this row, if one does. */
  private getNewGroup(index: number): string | undefined {
    const { headings } = this.options;
    const [previous, item] = [this.items[index - 1], this.items[index]];
    if (!headings || item === undefined) return undefined;
    const group = headings.getGroup(item);
    return previous !== undefined && headings.getGroup(previous) === group ? undefined : group;
  }

  private getTopRow(): number {
    const { scrollTop } = this.element;
    const firstVisibleRow = Math.max(
      0,
      this.offsets.findLastIndex((top) => top <= scrollTop),
    );
    return Math.floor(firstVisibleRow / SCROLL_STEP_ROWS) * SCROLL_STEP_ROWS;
  }

  private handleScroll(): void {
    if (this.getTopRow() !== this.renderedTopRow) this.render();
  }

  private handleKeyDown(event: KeyboardEvent): void {
    const selectedItem = this.items[this.getSelectedIndex()];
    const distance = ROWS_MOVED_BY_KEY[event.key];
    if (event.key === 'Enter' && selectedItem !== undefined) {
      this.options.onSelect(selectedItem, false);
      event.preventDefault();
    } else if (distance !== undefined) {
      this.moveSelection(distance);
      event.preventDefault();
    }
  }

  private render(): void {
    const topRow = this.getTopRow();
    this.renderedTopRow = topRow;
    this.options.beforeRender?.(topRow);
    this.element.removeAttribute('aria-activedescendant');
    const start = Math.max(0, topRow - SCROLL_STEP_ROWS);
    const items = this.items.slice(start, start + MAX_RENDERED_ROWS);
    const rows = items.map((item, offset) => [
      this.renderHeading(start + offset),
      this.renderRow(item, start + offset),
    ]);
    setContent(this.rows, rows);
  }

  private renderHeading(index: number): Content {
    const group = this.getNewGroup(index);
    if (group === undefined) return undefined;
    const style = { top: `${this.getOffset(index)}px`, height: `${HEADING_HEIGHT}px` };
    return el(
      'div.heading',
      { 'aria-hidden': 'true', style },
      this.options.headings?.render(group),
    );
  }

  private renderRow(item: Item, index: number): HTMLElement {
    const { name } = this.options;
    const rowHeight = this.options.getRowHeight(item);
    const id = `${name}-${index}`;
    const isSelected = item === this.selected;
    if (isSelected) this.element.setAttribute('aria-activedescendant', id);
    const attributes = {
      id,
      role: 'option',
      'aria-selected': String(isSelected),
      'aria-posinset': index + 1,
      'aria-setsize': this.items.length,
      style: { top: `${this.getOffset(index + 1) - rowHeight}px`, height: `${rowHeight}px` },
      onclick: () => this.options.onSelect(item, false),
    };
    return el('div.row', attributes, this.options.renderRow(item, index));
  }
}
