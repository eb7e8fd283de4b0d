import { renderButton } from '../components.js';
import type { Content } from '../dom.js';
import { formatNumber } from '../format.js';

const ITEMS_PER_PAGE = 200;

/** Fills `list` with the first items, and adds a button for the others. */
export function renderPagedList<Item>(
  list: HTMLElement,
  items: Item[],
  renderItem: (item: Item) => HTMLElement,
): Content {
  const moreButton = renderButton('', showNextPage, { class: 'more' });

  function showNextPage(): void {
    const start = list.childElementCount;
    const page = items.slice(start, start + ITEMS_PER_PAGE);
    list.append(...page.map((item) => renderItem(item)));
    const remaining = items.length - list.childElementCount;
    moreButton.textContent = `Show more (${formatNumber(remaining)} left)`;
    moreButton.hidden = remaining === 0;
  }

  showNextPage();
  return [list, moreButton];
}
