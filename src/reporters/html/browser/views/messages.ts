import type { MessageRecord } from '../../../../results/model.js';
import { renderBadge, renderNote } from '../components.js';
import { el } from '../dom.js';
import { formatDuration } from '../format.js';
import { renderPagedList } from './paged-list.js';

/** The messages of a WebSocket, an event stream, a gRPC stream or a FIX session. */
export function renderMessages(messages: MessageRecord[]): HTMLElement {
  const list = renderPagedList(el('ol.conversation'), messages, renderMessage);
  const content = messages.length > 0 ? list : renderNote('None.');
  return el('section.side', { 'aria-label': 'Messages' }, el('h4', 'Messages'), content);
}

function renderMessage({ direction, at, text, skipped }: MessageRecord): HTMLElement {
  const isSent = direction === 'sent';
  const caption = el(
    'small',
    isSent ? '↑ sent' : '↓ received',
    ` at ${formatDuration(at)} `,
    skipped && renderBadge('skipped'),
  );
  const item = el(isSent ? 'li.sent' : 'li.received', caption, el('pre', text));
  if (skipped) item.classList.add('passed-over');
  return item;
}
