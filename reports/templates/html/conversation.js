import { badge, button, el, note } from './dom.js';
import { figure, timeText } from './words.js';

const MESSAGES_A_PAGE = 200;

function messageView({ direction, at, text, skipped }) {
  const isSent = direction === 'sent';
  return el(
    `li.${isSent ? 'sent' : 'received'}${skipped ? '.passed-over' : ''}`,
    el('small', isSent ? '↑ sent' : '↓ received', ` at ${timeText(at)} `, skipped && badge('skipped')),
    el('pre', text),
  );
}

/** The messages of a WebSocket or an event stream. */
export function conversationView(messages) {
  const list = el('ol.conversation');
  const more = button('', showMore);
  function showMore() {
    const from = list.childElementCount;
    list.append(...messages.slice(from, from + MESSAGES_A_PAGE).map(messageView));
    more.textContent = `Show more (${figure(messages.length - list.childElementCount)} left)`;
    more.hidden = list.childElementCount === messages.length;
  }
  showMore();
  const content = messages.length > 0 ? [list, more] : note('None.');
  return el('section.side', { 'aria-label': 'Messages' }, el('h4', 'Messages'), content);
}
