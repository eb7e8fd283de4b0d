import { findText } from './codec.js';
import type { FixMessage } from './connection.js';
import type { ExchangeOptions } from './exchange.js';
import { MSG_TYPE, TAG } from './tags.js';
import { toWireFields } from './written-fields.js';

const REJECTED = '8';

/** Warns if the server refused an order of this script, in a message that no check can see. */
export function warnAboutRefusedOrders(
  inbox: readonly FixMessage[],
  { script, scope, log }: Pick<ExchangeOptions, 'script' | 'scope' | 'log'>,
): void {
  const sends = script.filter(({ kind }) => kind === 'send');
  for (const message of inbox) {
    const pattern = message.isTaken ? undefined : findRefusalPattern(message);
    const id = pattern && findText(message.fields, TAG.ClOrdID);
    if (!id) continue;
    const index = log.sent.findLastIndex(
      (sent) => findText(toWireFields(sent), TAG.ClOrdID) === id,
    );
    const send = sends[index];
    if (!send) continue;
    const advice = `to expect that, write "receive: ${pattern}"`;
    const text = `the server refused this, in a message that no "receive" took; ${advice}`;
    scope.warn({ code: 'suspicious-response', message: text, span: send.span });
  }
}

function findRefusalPattern({ type, fields }: FixMessage): string | undefined {
  if (type === MSG_TYPE.OrderCancelReject) return '{35: 9}';
  const isRejected =
    type === MSG_TYPE.ExecutionReport && findText(fields, TAG.OrdStatus) === REJECTED;
  return isRejected ? '{35: 8, 39: 8}' : undefined;
}
