// `Date`.
import { getOwn } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import { toNumber, toTerm } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { constant, type Host, type JsValue } from '../symbolic/values.js';
import { Clock, formatPart, formatTime, now, PARTS, toTime, UNITS } from './clock.js';
import { hostObject, type Members } from './hosts.js';
import { calculate, toInteger } from './operators.js';

const PART_UNITS: Record<string, string> = {
  Date: 'day',
  Hours: 'hour',
  Minutes: 'minute',
  Seconds: 'second',
  Milliseconds: 'millisecond',
};
function listPartMethods(clock: Clock): Members {
  const members: Members = {};
  for (const [name, part] of Object.entries(PARTS)) {
    members[`get${name}`] = members[`getUTC${name}`] = () => {
      const number = calculate(
        toInteger(formatPart(clock.time, part)),
        '-',
        constant(name === 'Month' ? 1 : 0),
      );
      return {
        ...toTerm(number),
        origin: { kind: 'date-part', date: clock, unit: name, offset: constant(0) },
      };
    };
    const unit = getOwn(UNITS, PART_UNITS[name] ?? '');
    if (unit === undefined) continue;
    members[`set${name}`] = members[`setUTC${name}`] = (value, ...rest) => {
      if (rest.length > 0) unsupported(`set${name}() with several parts has no counterpart`);
      const origin = value.kind === 'term' ? value.origin : undefined;
      const isRelative =
        origin?.kind === 'date-part' && origin.date === clock && origin.unit === name;
      clock.advance(
        isRelative
          ? origin.offset
          : calculate(toNumber(value), '-', toInteger(formatPart(clock.time, part))),
        unit,
      );
      return clock.time;
    };
  }
  return members;
}

export function createDate(script: Script, time: JsValue): Host {
  const clock = new Clock(script, time);
  const members: Members = {
    ...listPartMethods(clock),
    getTime: () => clock.time,
    valueOf: () => clock.time,
    setTime: (value) => (clock.time = toNumber(value)),
    toISOString: () => formatTime(clock.time),
    toJSON: () => formatTime(clock.time),
    getTimezoneOffset: () => constant(0),
  };
  return hostObject('a date', members, clock.describe());
}

export function createDateClass(script: Script): Host {
  function construct(args: JsValue[]): JsValue {
    if (args.length > 1) unsupported('a date made of its parts has no counterpart');
    return createDate(script, args[0] ? toTime(args[0]) : now());
  }
  return hostObject('Date', { now, parse: toTime }, { construct });
}
