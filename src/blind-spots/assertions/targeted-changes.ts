import { childrenOf, type Expression } from '../../language/syntax/tree.js';
import { isMap, isNumber, type Value } from '../../language/value.js';
import { STATUS_NAMES } from '../../protocols/grpc/status-names.js';
import type { Response } from '../../protocols/protocol.js';
import type { CallTrials } from '../call-trials.js';
import { changeStatus, withBody } from '../changes/changed-response.js';
import { applyEdit, remove, REMOVED, toNull, toOtherType, toOtherValue } from '../changes/edits.js';
import type { Edit } from '../changes/edits.js';
import type { Field } from '../changes/field-tree.js';
import type { ReadTracker } from '../changes/read-tracker.js';

export const MAX_GROWN_LENGTH = 1000;
/** What a JSONPath filter or a pattern compares with: quoted text, words and numbers. */
const LITERAL_PART = /'([^']*)'|"([^"]*)"|(-?\d+(?:\.\d+)?)|(\w+)/g;

/** The assertion's literals and the scalars that it read, with the neighbours of each number. */
export function listCandidates(assertion: Expression, operands: readonly Value[]): Value[] {
  const literals = listLiterals(assertion);
  const scalars = operands.filter((value) => typeof value === 'string' || isNumber(value));
  const parts = literals.flatMap((value) => (typeof value === 'string' ? splitText(value) : []));
  const values = [...literals, ...scalars, ...parts].flatMap((value): Value[] =>
    typeof value === 'number' ? [value, value + 1, value - 1] : [value],
  );
  return [...new Set(values)];
}

function listLiterals(node: Expression): Value[] {
  return node.kind === 'literal' ? [node.value] : childrenOf(node).flatMap(listLiterals);
}

function splitText(text: string): Value[] {
  return Array.from(text.matchAll(LITERAL_PART), ([, single, double, number, word]) => {
    if (word === 'true' || word === 'false') return word === 'true';
    return number === undefined ? (single ?? double ?? word ?? '') : Number(number);
  });
}

export interface Targets {
  candidates: readonly Value[];
  /** The lengths that text, a list or an object is made to exceed. */
  limits: readonly number[];
}

/** The responses that might make an assertion fail. `ownFields` are those that it read itself. */
export function* generateChanges(
  { call, body, survey }: CallTrials,
  tracker: ReadTracker,
  ownFields: ReadonlySet<Field>,
  targets: Targets,
): Generator<Response> {
  const { candidates } = targets;
  const { response } = call.exchange;
  const readFields = (tracker.isTextRead ? survey.fields : tracker.reads).keys();
  const otherFields = [...readFields].filter((field) => !ownFields.has(field)).reverse();

  function* changeFields(fields: readonly Field[]): Generator<Response> {
    for (const field of fields) {
      const positions = field.listPositions(body);
      const absentKeys = tracker.reads.get(field)?.absentKeys ?? [];
      const groups = positions.length > 1 ? [positions, positions.slice(0, 1)] : [positions];
      for (const edit of listEdits(field, [...absentKeys], targets)) {
        for (const group of groups) {
          const changed = applyEdit(body, group, edit);
          if (changed !== undefined) yield withBody(response, changed);
        }
      }
    }
  }

  yield* changeFields([...ownFields].reverse());
  const statusChanges = changeStatus(response);
  if (statusChanges) {
    yield* Object.values(statusChanges);
    if (response.statusName === undefined) {
      for (const status of candidates.filter(isStatus)) yield { ...response, status };
    } else {
      const names = STATUS_NAMES.filter((name) => candidates.includes(name));
      for (const statusName of names) yield { ...response, statusName };
    }
  }
  yield* changeFields(otherFields);
}

function isStatus(value: Value): value is number {
  return typeof value === 'number' && Number.isInteger(value) && value >= 100 && value < 600;
}

function listEdits(field: Field, absentKeys: string[], { candidates, limits }: Targets): Edit[] {
  const addKey = (key: string, item: Value): Edit => {
    return (value) => (isMap(value) ? { ...value, [key]: item } : undefined);
  };
  const newKeys = [...absentKeys, ...candidates.filter((value) => typeof value === 'string')];
  const ownEdits = [toOtherType, toNull, ...(field.isRemovable ? [remove] : [])];
  return [
    ...candidates.map((candidate) => toCandidate(candidate)),
    toOtherValue,
    // A body of another type would fail nearly anything, and so say nothing.
    ...(field.parent || !field.isExpanded ? ownEdits : []),
    ...newKeys.map((key) => addKey(key, 'text')),
    ...absentKeys.flatMap((key) => candidates.map((candidate) => addKey(key, candidate))),
    ...limits.map(growPast),
    toEmpty,
    ...listAdditions(candidates),
  ];
}

const toEmpty: Edit = (value) => {
  if (typeof value === 'string') return '';
  return isMap(value) && Object.keys(value).length > 0 ? {} : undefined;
};

/** For what holds only because a list is short: that its items are unique, sorted or all good. */
function listAdditions(candidates: readonly Value[]): Edit[] {
  const addTo = (build: (list: Value[], first: Value) => Value[]): Edit => {
    return (value) => (Array.isArray(value) ? build(value, value[0] ?? null) : undefined);
  };
  const keys = candidates.filter((value) => typeof value === 'string');
  const toObject = (item: Value): Value => Object.fromEntries(keys.map((key) => [key, item]));
  const objects = keys.length > 0 ? candidates.map(toObject) : [];
  return [
    addTo((list, first) => [...list, first]),
    addTo((list, first) => [...list, toOtherItem(first)]),
    addTo((list, first) => [toOtherItem(first), ...list]),
    addTo((list) => [...list, ...candidates, ...objects]),
  ];
}

function toOtherItem(item: Value): Value {
  if (isMap(item)) {
    return Object.fromEntries(Object.entries(item).map(([key, one]) => [key, toOtherItem(one)]));
  }
  const other = toOtherValue(item);
  return other === undefined || other === REMOVED ? item : other;
}

/** A list gets the candidate as one more item. */
function toCandidate(candidate: Value): Edit {
  return (value) => {
    if (Array.isArray(value)) return [...value, candidate];
    return isMap(value) || value === candidate ? undefined : candidate;
  };
}

function growPast(length: number): Edit {
  return (value) => {
    if (length < 0 || length > MAX_GROWN_LENGTH) return undefined;
    if (typeof value === 'string') return value.padEnd(length + 1, 'x');
    if (isMap(value)) {
      const added = Array.from({ length: length + 1 }, (_, index) => [`key${index}`, 0] as const);
      return { ...value, ...Object.fromEntries(added) };
    }
    if (!Array.isArray(value) || length < value.length) return undefined;
    return Array.from({ length: length + 1 }, (_, index) => value[index] ?? value[0] ?? null);
  };
}
