// What `Date` and moment share. Local time is taken to be UTC, as it is on a CI runner.
import type { Script } from '../interpreter/script.js';
import { call, generate, literal } from '../symbolic/code.js';
import { and, compare, shortcut } from '../symbolic/conditions.js';
import { choose, isOfType, toCode, toNumber, toTerm, toText } from '../symbolic/convert.js';
import { constant, term, TYPE, typesOf, type Host, type JsValue } from '../symbolic/values.js';
import { calculate } from './operators.js';
import { slice } from './sequence-methods.js';

export const UNITS: Record<string, number> = {
  millisecond: 1,
  second: 1000,
  minute: 60_000,
  hour: 3_600_000,
  day: 86_400_000,
  week: 604_800_000,
};
/** An ISO 8601 time, in moment's notation. */
export const LAYOUT = 'YYYY-MM-DDTHH:mm:ss.SSS';
export const PARTS = {
  FullYear: 'YYYY',
  Month: 'MM',
  Date: 'DD',
  Hours: 'HH',
  Minutes: 'mm',
  Seconds: 'ss',
  Milliseconds: 'SSS',
};
const LOOKS_LIKE_TIME = String.raw`^(\d{4}-\d\d-\d\d|\w{3}, \d\d \w{3} \d{4} )`;

export const now = (): JsValue =>
  term(generate('now', literal('ms')), TYPE.number, {
    origin: { kind: 'now' },
    times: { present: 1, earlier: 0, offset: 0 },
  });

export function formatTime(time: JsValue, format?: 'date' | 'unix'): JsValue {
  const args = format ? [literal(format)] : [];
  const isNow = time.kind === 'term' && time.origin?.kind === 'now';
  return term(
    isNow ? generate('now', ...args) : call('format_time', toCode(time), ...args),
    format === 'unix' ? TYPE.number : TYPE.string,
  );
}

export function formatPart(time: JsValue, part: string): JsValue {
  if (part === 'YYYY-MM-DD') return formatTime(time, 'date');
  const start = LAYOUT.indexOf(part);
  return slice(formatTime(time), constant(start), constant(start + part.length));
}

export function toTime(value: JsValue): JsValue {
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

/** The time of a date, which its methods change. */
export class Clock {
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
