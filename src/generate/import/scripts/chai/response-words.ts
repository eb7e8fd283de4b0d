// What Postman adds to Chai for a response: `pm.response.to.have.status(200)`.
import { compareNumbers } from '../javascript/comparisons.js';
import { equals } from '../javascript/equality.js';
import { followPath } from '../javascript/objects.js';
import { matches } from '../javascript/patterns.js';
import { literal } from '../symbolic/code.js';
import { and, compare, isJson } from '../symbolic/conditions.js';
import { isFilled, isOfType, staticText } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  constant,
  DEFINED,
  TYPE,
  typesOf,
  type Condition,
  type Host,
  type JsValue,
} from '../symbolic/values.js';
import type { ResponseFields } from '../tools/response.js';
import type { Chain, ChainMethod } from './chain.js';
import { checkSchema, withoutNullable } from './schemas.js';

interface ResponseWords {
  properties: Record<string, (chain: Chain) => void>;
  methods: Record<string, ChainMethod>;
}

const STATUSES = {
  ok: 200,
  accepted: 202,
  withoutContent: 204,
  badRequest: 400,
  unauthorized: 401,
  unauthorised: 401,
  forbidden: 403,
  notFound: 404,
  notAcceptable: 406,
  rateLimited: 429,
};
const CLASSES = {
  info: [1],
  success: [2],
  redirection: [3],
  clientError: [4],
  serverError: [5],
  error: [4, 5],
};

const wordsBySubject = new WeakMap<JsValue, () => ResponseWords>();

export function registerResponse(host: Host, fields: ResponseFields): Host {
  wordsBySubject.set(host, () => ({
    properties: listProperties(fields),
    methods: listMethods(fields),
  }));
  return host;
}

export function registerRequest(host: Host, readHeader: ResponseFields['header']): Host {
  wordsBySubject.set(host, () => ({
    properties: {},
    methods: { header: checkHeader(readHeader) },
  }));
  return host;
}

const checkHeader =
  (readHeader: ResponseFields['header']): ChainMethod =>
  (chain, name, ...rest) => {
    const header = readHeader(name);
    const [expected] = rest;
    const isThere = isOfType(header, DEFINED);
    if (!expected) return chain.check(() => isThere);
    if (chain.flags.has('negate')) {
      unsupported('in Postman, "not.have.header" with a value fails for every response');
    }
    chain.check(() => equals(header, expected));
  };

export function isInClasses({ status }: ResponseFields, classes: readonly number[]): Condition {
  const low = compare(status.code, '>=', literal(Math.min(...classes) * 100));
  const inRange = and(low, compare(status.code, '<', literal(Math.max(...classes) * 100 + 100)));
  return inRange.kind === 'and'
    ? { ...inRange, statuses: classes.map((digit) => `${digit}xx`) }
    : inRange;
}

export function findResponseWords(subject: JsValue): ResponseWords | undefined {
  return wordsBySubject.get(subject)?.();
}

function listProperties(fields: ResponseFields): ResponseWords['properties'] {
  const conditions: [string, () => Condition][] = [
    ...Object.entries(STATUSES).map(([word, code]): [string, () => Condition] => [
      word,
      () => equals(fields.status, constant(code)),
    ]),
    ...Object.entries(CLASSES).map(([word, classes]): [string, () => Condition] => [
      word,
      () => isInClasses(fields, classes),
    ]),
    ['withBody', () => isFilled(fields.text)],
    ['json', () => isJson(fields.body())],
  ];
  return Object.fromEntries(
    conditions.map(([word, test]) => [word, (chain: Chain) => chain.check(test)]),
  );
}

function listMethods(fields: ResponseFields): ResponseWords['methods'] {
  const { status, reason, text, duration } = fields;
  return {
    status: (chain, expected) =>
      chain.check(() => equals(typesOf(expected) === TYPE.string ? reason : status, expected)),
    statusCode: (chain, expected) => chain.check(() => equals(status, expected)),
    statusReason: (chain, expected) => chain.check(() => equals(reason, expected)),
    header: checkHeader(fields.header),
    body: (chain, ...rest) =>
      chain.check(() => {
        const [expected] = rest;
        if (!expected) return isFilled(text);
        if (expected.kind === 'pattern') return matches(text, expected);
        return equals(typesOf(expected) & TYPE.string ? text : fields.body(), expected, true);
      }),
    jsonBody: (chain, ...rest) =>
      chain.check(() => {
        const [first, expected] = rest;
        const body = fields.body();
        if (!first) return isJson(body);
        if (typesOf(first) !== TYPE.string) return equals(body, first, true);
        const value = followPath(body, staticText(first, 'the path'));
        // With "not", Postman refuses the field whatever its value.
        const comparesValue = expected && !chain.flags.has('negate');
        return comparesValue ? equals(value, expected, true) : isOfType(value, DEFINED);
      }),
    jsonSchema: (chain, schema) =>
      chain.check(() => checkSchema(fields.body(), schema, withoutNullable)),
    responseTime(chain, ...rest) {
      const [expected] = rest;
      if (expected) chain.check(() => compareNumbers(duration, '==', expected));
      chain.subject = duration;
    },
  };
}
