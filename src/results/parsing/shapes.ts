import type * as model from '../model.js';
import { JSON_TYPES } from '../shapes/merge-shapes.js';
import { MAX_SHAPE_DEPTH } from '../shapes/shape-tree.js';
import {
  boolean,
  integerFrom,
  listOf,
  matching,
  oneOf,
  optional,
  pairOf,
  record,
  text,
  type JsonDecoder,
} from './decoders.js';

const documentedShape = record<model.DocumentedShape>({
  required: optional(boolean),
  otherTypes: optional(listOf(oneOf(...JSON_TYPES))),
  untyped: optional(boolean),
  otherFields: optional(listOf(text)),
  map: optional(boolean),
});

// The depth is bounded because everything that walks a shape recurses. The bound leaves room for a
// later release that keeps deeper shapes.
function shapeWithMaxDepth(depth: number): JsonDecoder<model.Shape> {
  const inner =
    depth > 0
      ? shapeWithMaxDepth(depth - 1)
      : matching<model.Shape>('no deeper shape', () => false);
  return record<model.Shape>({
    types: listOf(oneOf(...JSON_TYPES)),
    optional: optional(boolean),
    fields: optional(listOf(pairOf(text, inner))),
    items: optional(inner),
    values: optional(inner),
    keyDigests: optional(listOf(text)),
    partial: optional(boolean),
    format: optional(text),
    long: optional(boolean),
    schema: optional(documentedShape),
  });
}

export const stepShape = record<model.StepShape>({
  test: text,
  task: text,
  endpoint: optional(text),
  requestDigest: optional(text),
  responses: listOf(
    record({
      status: optional(integerFrom(0)),
      statusName: optional(text),
      count: integerFrom(0),
      body: optional(shapeWithMaxDepth(MAX_SHAPE_DEPTH * 4)),
    }),
  ),
  hasEmptyValues: optional(boolean),
  hasQuotedIntegers: optional(boolean),
});
