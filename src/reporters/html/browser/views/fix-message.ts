import { el, type Content } from '../dom.js';

const MESSAGE_TYPES = new Map([
  ['0', 'Heartbeat'],
  ['1', 'TestRequest'],
  ['2', 'ResendRequest'],
  ['3', 'Reject'],
  ['4', 'SequenceReset'],
  ['5', 'Logout'],
  ['8', 'ExecutionReport'],
  ['9', 'OrderCancelReject'],
  ['A', 'Logon'],
  ['D', 'NewOrderSingle'],
  ['F', 'OrderCancelRequest'],
  ['G', 'OrderCancelReplaceRequest'],
  ['H', 'OrderStatusRequest'],
  ['V', 'MarketDataRequest'],
  ['W', 'MarketDataSnapshotFullRefresh'],
  ['X', 'MarketDataIncrementalRefresh'],
  ['j', 'BusinessMessageReject'],
]);

/** The tags that every message has, apart from its type. */
const SESSION_TAGS = new Set(['8', '9', '10', '34', '49', '52', '56']);

/** Undefined for a type that is not among the common ones. */
export function getFixMessageName(text: string): string | undefined {
  return MESSAGE_TYPES.get(/\|35=([^|]*)\|/.exec(text)?.[1] ?? '');
}

/** Keeps the text as it is, and lets it wrap between fields. */
export function renderFixFields(text: string): Content {
  return text.split(/(?<=\|)(?=\d+=)/).map((field) => {
    const [tag = ''] = /^\d+(?==)/.exec(field) ?? [];
    if (SESSION_TAGS.has(tag)) return el('span.fix-field.session', field);
    return el('span.fix-field', el('b', tag), field.slice(tag.length));
  });
}
