import { getOwn } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import { binary, isGenerated } from '../symbolic/code.js';
import { fromCondition, staticText, toCode, toNumber, toText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { Clock, formatPart, formatTime, LAYOUT, now, PARTS, toTime, UNITS } from './clock.js';
import { compareNumbers } from './comparisons.js';
import { createDate } from './dates.js';
import { hostFunction, hostObject, type Members } from './hosts.js';
import { calculate, joinTexts, toInteger } from './operators.js';
import { slice } from './sequence-methods.js';

const SHORT_UNITS: Record<string, string> = {
  ms: 'millisecond',
  s: 'second',
  m: 'minute',
  h: 'hour',
  d: 'day',
  w: 'week',
};

function unitOf(value: JsValue): number {
  const written = staticText(value, 'the unit of time');
  const name = getOwn(SHORT_UNITS, written) ?? written.toLowerCase().replace(/s$/, '');
  return getOwn(UNITS, name) ?? unsupported(`"${written}" is a unit whose length varies`);
}

export function formatAsMoment(time: JsValue, format: string): JsValue {
  if (format === 'X') return toText(formatTime(time, 'unix'));
  if (format === 'x') return toText(time);
  const pieces: JsValue[] = [];
  const TOKEN =
    /\[([^\]]*)\]|YYYY-MM-DD(?:THH:mm(?::ss(?:\.SSS)?)?)?(?![DmsS])|HH:mm(?::ss)?|([A-Za-z])\2*|[^]/g;
  for (const [token, escaped] of format.matchAll(TOKEN)) {
    if (escaped !== undefined || /^(?:T|[^A-Za-z])$/.test(token))
      pieces.push(constant(escaped ?? token));
    else if (token === 'Z' || token === 'ZZ')
      pieces.push(constant(token === 'Z' ? '+00:00' : '+0000'));
    else if (token === 'YY') pieces.push(slice(formatTime(time), constant(2), constant(4)));
    else if (token.length > 4 ? LAYOUT.includes(token) : Object.values(PARTS).includes(token))
      pieces.push(formatPart(time, token));
    else unsupported(`"${token}" in the format of a date has no counterpart`);
  }
  return joinTexts(pieces);
}

function createMomentValue(script: Script, time: JsValue): Host {
  const clock = new Clock(script, time);
  const shift = (sign: number) => (amount: JsValue, unit: JsValue) => {
    clock.advance(amount, sign * unitOf(unit));
    return moment;
  };
  const order = (operator: '<' | '>') => (other: JsValue, unit: JsValue) =>
    isUndefined(unit)
      ? fromCondition(
          compareNumbers(clock.time, operator, isUndefined(other) ? now() : toTime(other)),
        )
      : unsupported('a comparison by unit has no counterpart');
  const members: Members = {
    add: shift(1),
    subtract: shift(-1),
    utc: () => moment,
    clone: () => createMomentValue(script, clock.time),
    valueOf: () => clock.time,
    unix: () => formatTime(clock.time, 'unix'),
    toISOString: () => formatTime(clock.time),
    toDate: () => createDate(script, clock.time),
    isBefore: order('<'),
    isAfter: order('>'),
    isValid() {
      const origin = clock.time.kind === 'term' ? clock.time.origin : undefined;
      return origin?.kind === 'parsed' ? fromCondition(origin.isValid) : constant(true);
    },
    diff: (other, unit) =>
      toInteger(
        calculate(
          calculate(clock.time, '-', toTime(other)),
          '/',
          constant(isUndefined(unit) ? 1 : unitOf(unit)),
        ),
      ),
    startOf(unit) {
      const length = unitOf(unit);
      if (length > 86_400_000) unsupported('the start of a week has no counterpart');
      clock.pin('time');
      clock.time = term(
        binary(toCode(clock.time), '-', toCode(calculate(clock.time, '%', constant(length)))),
        TYPE.number,
      );
      return moment;
    },
    format(format) {
      const layout = isUndefined(format)
        ? 'YYYY-MM-DDTHH:mm:ssZ'
        : staticText(format, 'the format of the date');
      const isReadOnce = layout === 'YYYY-MM-DD' || layout.length === 1;
      if (!isReadOnce && isGenerated(toCode(clock.time))) clock.pin('time');
      return formatAsMoment(clock.time, layout);
    },
  };
  const moment = hostObject('a moment', members, clock.describe());
  return moment;
}

export function createMoment(script: Script): Host {
  const create = (value = UNDEFINED, ...rest: JsValue[]): JsValue =>
    rest.length > 0
      ? unsupported('parsing a date by a format has no counterpart')
      : createMomentValue(script, isUndefined(value) ? now() : toTime(value));
  const unix = (seconds: JsValue): JsValue =>
    createMomentValue(script, calculate(toNumber(seconds), '*', constant(1000)));
  return hostObject('moment', { utc: create, unix }, { call: hostFunction('moment', create).call });
}
