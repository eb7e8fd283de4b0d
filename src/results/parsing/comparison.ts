import type * as model from '../model.js';
import {
  boolean,
  integerFrom,
  listOf,
  numberBetween,
  oneOf,
  optional,
  record,
  text,
} from './decoders.js';

const textList = listOf(text);
const optionalText = optional(text);
const time = numberBetween(0, 1e13);

const change = record<model.ApiChange>({
  kind: oneOf('removed', 'type', 'added', 'status'),
  task: text,
  tests: textList,
  path: optionalText,
  before: optionalText,
  after: optionalText,
  doubt: optionalText,
  mapPath: optionalText,
});

export const changeSettings = record<model.ChangeSettings>({
  ignore: listOf(
    record<model.IgnoreRule>({
      task: text,
      path: text,
      kind: optionalText,
      files: optional(textList),
    }),
  ),
  indent: optional(numberBetween(0, 1000)),
  allowBrokenBaseline: optional(boolean),
});

const uncomparedStep = record<model.UncomparedStep>({
  test: text,
  task: text,
  responses: integerFrom(0),
  reason: oneOf('baseline-failed', 'unmatched'),
});

const newBlindSpot = record<model.NewBlindSpot>({
  file: text,
  task: text,
  path: text,
  cause: oneOf('new-field', 'new-task', 'check-removed'),
});

export const comparison = record<model.Comparison>({
  baseline: text,
  newFailures: textList,
  oldFailures: textList,
  fixed: textList,
  added: textList,
  removed: listOf(record({ id: text, name: text })),
  slowdowns: listOf(record({ test: text, task: text, before: time, after: time })),
  changes: listOf(change),
  possibleChanges: optional(listOf(change)),
  acceptedChanges: optional(listOf(change)),
  uncompared: optional(listOf(uncomparedStep)),
  brokenBaseline: optional(boolean),
  caveat: optionalText,
  newBlindSpots: optional(listOf(newBlindSpot)),
});
