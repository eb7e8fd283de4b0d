import type * as model from '../model.js';
import { changeSettings, comparison } from './comparison.js';
import {
  matching,
  numberBetween,
  boolean,
  listOf,
  mapOf,
  oneOf,
  optional,
  pairOf,
  record,
  text,
  integerFrom,
} from './decoders.js';
import { stepShape } from './shapes.js';

const ISO_DATE_TIME = /^\d{4}-\d\d-\d\dT[\d:.]+(Z|[-+][\d:]+)$/;

const naturalNumber = integerFrom(0);
const textList = listOf(text);
const optionalText = optional(text);
const optionalBoolean = optional(boolean);
const time = numberBetween(0, 1e13);
const percent = numberBetween(0, 100);
const date = matching<string>('a date and time in ISO 8601', (value) => {
  return typeof value === 'string' && ISO_DATE_TIME.test(value) && Date.parse(value) >= 0;
});

const location = record<model.Location>({
  file: text,
  line: integerFrom(1),
  column: integerFrom(1),
  text,
  mark: pairOf(naturalNumber, naturalNumber),
  context: optional(record({ before: textList, after: textList })),
});

const headers = listOf(pairOf(text, text));
const body = optional(
  record<model.BodyRecord>({
    kind: oneOf('json', 'xml', 'text', 'binary'),
    text,
    bytes: naturalNumber,
    cut: optionalBoolean,
  }),
);

const operandSource = record<model.OperandSource>({
  operand: text,
  test: text,
  step: naturalNumber,
  label: text,
  method: text,
  url: text,
  status: optionalText,
  curl: optionalText,
  paths: optional(textList),
});

const check = record<model.CheckResult>({
  kind: text,
  passed: boolean,
  skipped: optionalBoolean,
  message: text,
  location: optional(location),
  related: optional(location),
  path: optionalText,
  requirement: optionalText,
  expected: optionalText,
  found: optionalText,
  reads: optional(textList),
  sources: optional(listOf(operandSource)),
  hasMoreSources: optionalBoolean,
  curl: optionalText,
});

const message = record<model.MessageRecord>({
  direction: oneOf('sent', 'received'),
  at: time,
  text,
  skipped: optionalBoolean,
});

const step = record<model.StepResult>({
  id: naturalNumber,
  task: text,
  label: text,
  status: oneOf('passed', 'failed', 'retried'),
  attempt: optional(integerFrom(1)),
  cleanup: optionalBoolean,
  start: time,
  duration: time,
  after: listOf(naturalNumber),
  checks: listOf(check),
  request: optional(
    record<model.RequestRecord>({ method: text, url: text, headers, body, curl: optionalText }),
  ),
  response: optional(
    record<model.ResponseRecord>({
      status: optional(naturalNumber),
      statusName: optionalText,
      headers,
      trailers: optional(headers),
      body,
      redirects: optional(textList),
      redirectStatuses: optional(listOf(naturalNumber)),
    }),
  ),
  messages: optional(listOf(message)),
  abridged: optionalBoolean,
});

const test = record<model.TestResult>({
  id: text,
  name: text,
  description: optionalText,
  suite: text,
  role: oneOf('test', 'setup', 'teardown', 'fixture'),
  location,
  tags: textList,
  parameters: optional(mapOf(text)),
  status: oneOf('passed', 'failed', 'skipped'),
  skipReason: optionalText,
  start: time,
  duration: time,
  steps: listOf(step),
  earlierRuns: optional(listOf(record({ steps: listOf(step) }))),
});

const operation = record<model.OperationCoverage>({
  source: text,
  method: text,
  path: text,
  calls: naturalNumber,
  statuses: listOf(record({ status: text, seen: boolean })),
  onlyErrors: optional(listOf(naturalNumber)),
  undocumentedStatuses: optional(listOf(naturalNumber)),
});

const problem = record<model.Problem>({
  severity: oneOf('error', 'warning'),
  strict: optional(boolean),
  code: text,
  message: text,
  location: optional(location),
  detail: optionalText,
  cause: optionalText,
});

const edgeCases = record<model.EdgeCases>({
  requests: naturalNumber,
  operations: listOf(
    record<model.EdgeCaseOperation>({
      source: text,
      method: text,
      path: text,
      sent: naturalNumber,
      leftOut: naturalNumber,
      reason: optionalText,
      undocumentedStatuses: listOf(naturalNumber),
    }),
  ),
  ignored: textList,
  leftBehind: textList,
});

const fieldCheck = record<model.FieldCheck>({
  path: text,
  level: oneOf('value', 'type', 'presence', 'used', 'unknown', 'unchecked'),
  someItems: optionalBoolean,
});

const blindSpots = record<model.BlindSpots>({
  score: percent,
  minimum: optional(percent),
  tasks: listOf(
    record<model.TaskFields>({
      file: text,
      task: text,
      calledFrom: optional(textList),
      location: optional(location),
      endpoint: optionalText,
      status: optional(oneOf('exact', 'class', 'unchecked')),
      fields: listOf(fieldCheck),
    }),
  ),
  assertions: optional(listOf(location)),
  soundAssertions: optional(textList),
  missingFrom: optional(textList),
});

/** Version 1 of `results.json`, field by field. */
export const decodeVersion1 = record<model.Results>({
  version: oneOf(1),
  conclusion: oneOf('passed', 'failed', 'invalid', 'interrupted'),
  totals: record<model.Totals>({
    total: naturalNumber,
    passed: naturalNumber,
    failed: naturalNumber,
    skipped: naturalNumber,
    flaky: naturalNumber,
  }),
  startedAt: date,
  duration: time,
  problems: listOf(problem),
  tests: listOf(test),
  gates: listOf(
    record<model.Gate>({
      name: oneOf('coverage', 'breaking-changes', 'blind-spots'),
      passed: boolean,
      message: text,
    }),
  ),
  shapes: listOf(stepShape),
  unselected: textList,
  shard: optional(
    record<model.Shard>({ index: integerFrom(1), count: integerFrom(1), suite: text }),
  ),
  coverage: optional(
    record<model.Coverage>({
      percent,
      minimum: optional(percent),
      operations: listOf(operation),
      undocumented: textList,
    }),
  ),
  comparison: optional(comparison),
  changes: optional(changeSettings),
  configFile: optionalText,
  edgeCases: optional(edgeCases),
  blindSpots: optional(blindSpots),
});
