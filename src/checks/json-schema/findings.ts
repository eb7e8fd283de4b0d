import { parsePointer } from '../../json-schema/pointer.js';
import type { Schema } from '../../json-schema/schema.js';
import { childPath, describeValue, pluralize, preview } from '../../language/preview.js';
import type { Span } from '../../language/source.js';
import type { Value, ValueMap } from '../../language/value.js';
import type { Finding } from '../check.js';
import { groupErrors, type ErrorGroup } from './group-errors.js';
import { describeError } from './requirements.js';
import { getValidator } from './validator.js';

const MAX_FINDINGS = 10;

/** A failed finding for each kind of error in `value`; none if it is valid. */
export function findFailures(schema: Schema, value: Value, span: Span): Finding[] {
  const validate = getValidator(schema);
  // By first line, since two parts of a schema may require the same thing.
  const findingByHeadline = new Map<string, Finding>();
  let omitted = 0;
  for (const group of groupErrors(validate(value) ?? [])) {
    if (findingByHeadline.size >= MAX_FINDINGS) {
      omitted += group.count;
      continue;
    }
    const finding = toFinding(group, value, span);
    const [headline = ''] = finding.message.split('\n', 1);
    if (!findingByHeadline.has(headline)) findingByHeadline.set(headline, finding);
  }
  const findings = [...findingByHeadline.values()];
  if (omitted > 0) {
    const message = `and ${pluralize(omitted, 'more failure')} of the schema`;
    findings.push({ passed: false, message, span });
  }
  return findings;
}

function toFinding(group: ErrorGroup, root: Value, span: Span): Finding {
  const { requirement, node, extraField, hint = '' } = describeError(group.first);
  const keys = parsePointer(group.pointer);
  let { pattern } = group;
  if (extraField !== undefined) {
    keys.push(extraField);
    pattern = childPath(pattern, extraField);
  }

  let found = root;
  let path = '$';
  const ancestorPaths: string[] = [];
  for (const key of keys) {
    ancestorPaths.push(path);
    path = childPath(path, Array.isArray(found) ? Number(key) : key);
    // The pointer comes from validating `root`, so every step exists.
    found = (found as ValueMap)[key]!;
  }

  let summary = `${path}: must ${requirement}`;
  if (group.count > 1) {
    const count = pluralize(group.count, 'item');
    const firstItem = findItemPath(path, ancestorPaths, pattern);
    summary = `${pattern}: must ${requirement}, ${count}, first at ${firstItem}`;
  }
  const note = group.note === undefined ? '' : `\n${group.note}`;
  const message = `${summary}, found ${formatFound(found)}${hint}${note}`;
  return {
    passed: false,
    message,
    span,
    related: node.span,
    path,
    requirement: `must ${requirement}`,
    found,
  };
}

/** `$[0]`, for the path `$[0].id` and the pattern `$[*].id`. */
function findItemPath(path: string, ancestorPaths: readonly string[], pattern: string): string {
  const tail = pattern.slice(pattern.lastIndexOf('[*]') + '[*]'.length);
  return ancestorPaths.find((ancestor) => ancestor + tail === path) ?? path;
}

function formatFound(value: Value): string {
  if (Array.isArray(value)) return `${preview(value)} (${pluralize(value.length, 'item')})`;
  return describeValue(value);
}
