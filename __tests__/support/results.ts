import fc from 'fast-check';
import { finalizeResults, createEmptyRunData } from '../../src/results/verdict.js';

// Builders of results. Each gives a valid, passing record, with `fields` laid over it.

const FILE = 'pipelines/people.yaml';

/** A place whose mark covers `marked`. */
export function aLocation({ text = '  - id: person', marked = text.trim(), ...fields } = {}) {
  const start = text.indexOf(marked);
  return { file: FILE, line: 12, column: start + 1, text, mark: [start, start + marked.length], ...fields };
}

export const aBody = (text, fields = {}) => ({ kind: 'json', text, bytes: Buffer.byteLength(text), ...fields });

export const aFailedCheck = (fields = {}) => ({
  kind: 'assert',
  passed: false,
  message: 'body.id is "7" (string), id is 7 (number)',
  location: aLocation({ line: 31, text: '      assert: [body.id == id]', marked: 'body.id == id' }),
  path: '$.id',
  expected: '7',
  found: '"7"',
  ...fields,
});

/** `path` and `body` are short for the request's URL and the response's body. */
export function aStep({ path = '/people/7', body = aBody('{"id":7,"name":"Ada"}'), ...fields } = {}) {
  const url = `http://localhost:3000${path}`;
  const curl = `curl ${url} -H 'Accept: application/json'`;
  return {
    id: 0,
    task: 'person',
    label: 'person(7)',
    status: 'passed',
    start: 0,
    duration: 12,
    after: [],
    checks: [{ kind: 'status', passed: true, message: 'status is 200' }],
    request: { method: 'GET', url, headers: [['Accept', 'application/json']], curl },
    response: { status: 200, headers: [['content-type', 'application/json']], body },
    ...fields,
  };
}

export const aFailedStep = (fields = {}) =>
  aStep({ status: 'failed', checks: [aFailedCheck()], body: aBody('{"id":"7","name":"Ada"}'), ...fields });

/** It has failed if one of its steps has, and has no steps if it is skipped. */
export function aTest({ name = 'person', file = FILE, ...fields } = {}) {
  const steps = fields.steps ?? (fields.status === 'skipped' ? [] : [aStep()]);
  return {
    id: `${file}::${name}`,
    name,
    suite: 'People API',
    role: 'test',
    location: aLocation({ file }),
    tags: [],
    status: steps.some(({ status }) => status === 'failed') ? 'failed' : 'passed',
    start: 0,
    duration: steps.reduce((end, step) => Math.max(end, step.start + step.duration), 0),
    steps,
    ...fields,
  };
}

/** The conclusion and the totals are worked out as in a real run. */
export function someResults({ interrupted = false, ...fields } = {}) {
  const findings = {
    ...createEmptyRunData(new Date('2026-03-04T05:06:07Z')),
    duration: 1234,
    tests: [aTest()],
    ...fields,
  };
  return finalizeResults(findings, interrupted);
}

/** Results with `text` in every place that holds free text. */
export function resultsFullOf(text) {
  const location = { file: text, line: 3, column: 1, text, mark: [0, 1], context: { before: [text], after: [text] } };
  const side = { headers: [[text, text]], body: aBody(text, { kind: 'text' }) };
  const check = { kind: text, message: text, location, related: location, path: text, expected: text, found: text };
  const step = aFailedStep({
    task: text,
    label: text,
    checks: [false, true].map((passed) => ({ ...check, passed })),
    request: { ...side, method: text, url: text, curl: text, body: aBody(text, { kind: 'xml' }) },
    response: { ...side, status: 500, redirects: [text], body: aBody(text) },
    messages: [{ direction: 'received', at: 1, text }],
  });
  const common = { suite: text, description: text, location, tags: [text], parameters: { [text]: text } };
  const earlierRuns = [{ steps: [step] }];
  const tests = [
    aTest({ ...common, id: text, name: text, steps: [step, { ...step, id: 1, after: [0] }], earlierRuns }),
    aTest({ ...common, name: `flaky ${text}`, earlierRuns }),
    aTest({ ...common, name: `skipped ${text}`, status: 'skipped', skipReason: text }),
  ];
  const operation = { source: text, method: text, path: text, calls: 1, statuses: [{ status: text, seen: true }] };
  return someResults({
    tests,
    problems: [{ severity: 'error', code: text, message: text, location, detail: text }],
    gates: [{ name: 'coverage', passed: false, message: text }],
    coverage: { percent: 100, operations: [operation], undocumented: [text] },
    blindSpots: {
      score: 0,
      tasks: [{ file: text, task: text, location, endpoint: text, fields: [{ path: text, level: 'unchecked' }] }],
      assertions: [location],
      missingFrom: [text],
    },
    comparison: {
      ...{ baseline: text, newFailures: [text], oldFailures: [text], fixed: [text], added: [text] },
      removed: [{ id: text, name: text }],
      slowdowns: [{ test: text, task: text, before: 1, after: 900 }],
      changes: [{ kind: 'type', task: text, tests: [text], path: text, before: text, after: text }],
    },
  });
}

const MARKUP = ['</script>', '<!--', '<script>', ']]>', '<![CDATA[', '&', '&#0;', '"', "'", '{{x}}', '$&', '../'];
const ODD_CHARACTERS = ['\0', '\x1b[31m', '\r', '\n', '\x85', '\u202e', '\ud800', '\udc00', '\ufffe', '\uffff', '😀'];
const anyCodeUnit = fc.integer({ min: 0, max: 0xffff }).map((code) => String.fromCharCode(code));

/** Text rich in markup, control characters and lone surrogates. */
export const hostileText = fc.string({ unit: fc.oneof(fc.constantFrom(...MARKUP, ...ODD_CHARACTERS), anyCodeUnit) });
