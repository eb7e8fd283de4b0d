// `Date` and moment. Local time is taken to be UTC, as it is on a CI runner.
import { getOwn } from '../../../../language/value.js';
import type { Script } from '../interpreter/script.js';
import { binary, call, generate, isGenerated, literal } from '../symbolic/code.js';
import { and, compare, shortcut } from '../symbolic/conditions.js';
import {
  choose,
  fromCondition,
  isOfType,
  staticText,
  toCode,
  toNumber,
  toTerm,
  toText,
} from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  isUndefined,
  term,
  TYPE,
  typesOf,
  UNDEFINED,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import { compareNumbers } from './comparisons.js';
import { hostFunction, hostObject, type Members } from './hosts.js';
import { calculate, joinTexts, toInteger } from './operators.js';
import { slice } from './sequence-methods.js';

const UNITS: Record<string, number> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};
const SHORT_UNITS: Record<string, string> = {
  ms: 'millisecond',
  s: 'second',
  m: 'minute',
  h: 'hour',
  d: 'day',
  w: 'week',
};

/** An ISO 8601 time, in moment's notation. */
const LAYOUT = 'YYYY-MM-DDTHH:mm:ss.SSS';
const PARTS = {
  FullYear: 'YYYY',
  Month: 'MM',
  Date: 'DD',
  Hours: 'HH',
  Minutes: 'mm',
  Seconds: 'ss',
  Milliseconds: 'SSS',
};
const PART_UNITS: Record<string, string> = {
  Date: 'day',
  Hours: 'hour',
  Minutes: 'minute',
  Seconds: 'second',
  Milliseconds: 'millisecond',
};
const LOOKS_LIKE_TIME = String.raw`^(\d{4}-\d\d-\d\d|\w{3}, \d\d \w{3} \d{4} )`;

const now = (): JsValue =>
  term(generate('now', literal('ms')), TYPE.number, { origin: { kind: 'now' } });

function formatTime(time: JsValue, format?: 'date' | 'unix'): JsValue {
  const args = format ? [literal(format)] : [];
  const isNow = time.kind === 'term' && time.origin?.kind === 'now';
  return term(
    isNow ? generate('now', ...args) : call('format_time', toCode(time), ...args),
    format === 'unix' ? TYPE.number : TYPE.string,
  );
}

function formatPart(time: JsValue, part: string): JsValue {
  if (part === 'YYYY-MM-DD') return formatTime(time, 'date');
  const start = LAYOUT.indexOf(part);
  return slice(formatTime(time), constant(start), constant(start + part.length));
}

function toTime(value: JsValue): JsValue {
  if (value.kind === 'host' || typesOf(value) === TYPE.number) return toNumber(value);
  const subject = toTerm(value);
  const parsed = term(call('time', subject.code, literal('UTC')), TYPE.number);
  const time = toTerm(choose(isOfType(subject, TYPE.number), subject, parsed));
  const isText = and(
    isOfType(subject, TYPE.number | TYPE.string),
    compare(toCode(toText(subject)), 'matches', literal(`${LOOKS_LIKE_TIME}|^\\d+$`)),
  );
  const isValid = shortcut(compare(call('type', time.code), '==', literal('number')), isText);
  return term(time.code, TYPE.number, { origin: { kind: 'parsed', isValid } });
}

function unitOf(value: JsValue): number {
  const written = staticText(value, 'the unit of time');
  const name = getOwn(SHORT_UNITS, written) ?? written.toLowerCase().replace(/s$/, '');
  return getOwn(UNITS, name) ?? unsupported(`"${written}" is a unit whose length varies`);
}

/** The time of a date, which its methods change. */
class Clock {
  private readonly birth;

  constructor(
    private readonly script: Script,
    private value: JsValue,
  ) {
    this.birth = script.birth;
  }

  get time(): JsValue {
    return this.script.narrow(this.value);
  }

  set time(value: JsValue) {
    this.value = this.script.merge(this.birth, value, this.value);
  }

  advance(amount: JsValue, unit: number): void {
    this.time = calculate(this.time, '+', calculate(toNumber(amount), '*', constant(unit)));
  }

  pin(name: string): void {
    this.value = this.script.pin(this.value, name);
  }

  describe(): Partial<Host> {
    return {
      toNumber: () => this.time,
      toJson: () => formatTime(this.time),
      pin: (name) => this.pin(name),
    };
  }
}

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

function createDate(script: Script, time: JsValue): Host {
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
