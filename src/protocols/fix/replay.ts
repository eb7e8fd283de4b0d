import type { Scope } from '../../language/evaluation/scope.js';
import { deepEqual, getOwn, isBytes, isMap, type Value } from '../../language/value.js';
import type { ReplayVerdict, Response } from '../protocol.js';
import { replayScript, type Recording } from '../script/replay.js';
import type { ExchangeOptions } from './exchange.js';
import type { GroupedField } from './groups.js';
import { matchesFields } from './match.js';
import { toWireFields, type WrittenField } from './written-fields.js';

/** Runs the script on the messages of `response`, without a socket. */
export async function replayExchange(
  { script, log }: ExchangeOptions,
  { body }: Response,
  scope: Scope,
): Promise<ReplayVerdict> {
  const values = body.json;
  if (!Array.isArray(values)) return 'same';
  const recording: Recording<WrittenField[], WrittenField[]> = {
    values,
    wasSent: (message, index) => deepEqual(toPairs(message), toPairs(log.sent[index] ?? [])),
    matches: (pattern, value, index) =>
      matchesFields(pattern, withValuesOf(value, log.taken[index] ?? [])),
  };
  return replayScript(script, recording, scope);
}

const toPairs = (message: readonly WrittenField[]): Value =>
  toWireFields(message).map(({ tag, value }) => [tag, value]);

/** The fields in the order of the wire, which a map has lost, with the values of a changed map. */
function withValuesOf(map: Value | undefined, fields: readonly GroupedField[]): GroupedField[] {
  if (!isMap(map)) return [];
  return fields.flatMap((field): GroupedField[] => {
    const sameTag = fields.filter(({ tag }) => tag === field.tag);
    let value = getOwn(map, String(field.tag));
    if (sameTag.length > 1) value = Array.isArray(value) ? value[sameTag.indexOf(field)] : value;
    if (value === undefined) return [];
    if (!field.entries || !Array.isArray(value)) {
      return [{ tag: field.tag, value: typeof value === 'string' || isBytes(value) ? value : '' }];
    }
    const entries = value.map((entry, index) => withValuesOf(entry, field.entries?.[index] ?? []));
    const isSameCount = entries.length === field.entries.length;
    return [{ tag: field.tag, value: isSameCount ? field.value : String(entries.length), entries }];
  });
}
