import type { MessageRecord } from '../../../../results/model.js';
import { renderBadge, renderNote } from '../components.js';
import { el } from '../dom.js';
import { formatDuration } from '../format.js';
import { getFixMessageName, renderFixFields } from './fix-message.js';
import { renderPagedList } from './paged-list.js';

/** The messages of a WebSocket, an event stream, a gRPC stream or a FIX session. */
export function renderMessages(messages: MessageRecord[], isFix: boolean): HTMLElement {
  const list = renderPagedList(el('ol.conversation'), messages, (message) =>
    renderMessage(message, isFix),
  );
  const content = messages.length > 0 ? list : renderNote('None.');
  return el('section.side', { 'aria-label': 'Messages' }, el('h4', 'Messages'), content);
}

function renderMessage(
  { direction, at, text, skipped }: MessageRecord,
  isFix: boolean,
): HTMLElement {
  const isSent = direction === 'sent';
  const name = isFix && getFixMessageName(text);
  const caption = el(
    'small',
    isSent ? '↑ sent' : '↓ received',
    ` at ${formatDuration(at)} `,
    name && [el('b', name), ' '],
    skipped && renderBadge('skipped'),
  );
  const item = el(
    isSent ? 'li.sent' : 'li.received',
    caption,
    el('pre', isFix ? renderFixFields(text) : text),
  );
  if (skipped) item.classList.add('passed-over');
  return item;
}
