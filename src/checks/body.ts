import { spanAt, type Node } from '../fields/node.js';
import type { TemplatedValue } from '../fields/templated.js';
import type { Warning } from '../language/errors.js';
import { describeValue, pluralize, preview, truncate } from '../language/preview.js';
import { findMismatches, toJsonPath, type Mismatch } from '../language/subset.js';
import { didYouMean } from '../language/suggest.js';
import { getOwn, isMap, type Value } from '../language/value.js';
import type { Finding, Verify } from './check.js';

const MAX_FINDINGS = 20;
const MAX_SUGGESTION_CANDIDATES = 1000;
const MAX_FIELD_LIST_LENGTH = 100;

export function bodyMatches(expectedBody: TemplatedValue, node: Node): Verify {
  return async ({ response }, scope) => {
    const { body } = response;
    const written = await expectedBody.render(scope);
    const subset = response.convertExpectedBody?.(written) ?? written;
    // An empty body can be expected as null or as ''.
    const actual = subset === null && body.size === 0 ? null : body.value;
    const findings: Finding[] = [];
    let omitted = 0;
    for (const mismatch of findMismatches(subset, actual)) {
      if (findings.length < MAX_FINDINGS) findings.push(toFinding(mismatch, node));
      else omitted++;
    }
    if (findings.length === 0) {
      const steps = findEmptySubset(subset, actual);
      if (steps) scope.warn(explainEmptySubset(steps, node));
      return [{ passed: true, message: `the body matches ${preview(subset)}`, span: node.span }];
    }
    if (omitted > 0) {
      const message = `and ${pluralize(omitted, 'more difference')}`;
      findings.push({ passed: false, message, span: node.span });
    }
    return findings;
  };
}

/** Where an empty map matched one that has fields. Its author may have meant "is empty". */
function findEmptySubset(expected: Value, found?: Value): Mismatch['steps'] | undefined {
  if (Array.isArray(expected) && Array.isArray(found)) {
    for (const [index, item] of expected.entries()) {
      const steps = findEmptySubset(item, found[index]);
      if (steps) return [index, ...steps];
    }
  } else if (isMap(expected) && isMap(found)) {
    const entries = Object.entries(expected);
    if (entries.length === 0) return Object.keys(found).length > 0 ? [] : undefined;
    for (const [key, field] of entries) {
      const steps = findEmptySubset(field, getOwn(found, key));
      if (steps) return [key, ...steps];
    }
  }
  return undefined;
}

function explainEmptySubset(steps: Mismatch['steps'], node: Node): Warning {
  const path = toBodyPath(steps);
  const anyMap = steps.length === 0 ? '"schema: {type: object}"' : '"type: object" in a "schema"';
  const message =
    `the expected ${path} is {}, which matches every map, and the one found has fields; ` +
    `assert "${path} == {}" for an empty map, or write ${anyMap} for any map`;
  return { code: 'nothing-checked', message, span: spanAt(node, steps) };
}

function toBodyPath(steps: Mismatch['steps']): string {
  return `body${toJsonPath(steps).slice(1)}`;
}

function toFinding(mismatch: Mismatch, node: Node): Finding {
  const { steps, expected, found } = mismatch;
  return {
    passed: false,
    message: formatMismatch(mismatch),
    span: spanAt(node, steps),
    path: toJsonPath(steps),
    expected,
    found,
  };
}

function formatMismatch({ steps, expected, found, parent }: Mismatch): string {
  const path = toBodyPath(steps);
  if (found === undefined) {
    const siblings = isMap(parent) ? Object.keys(parent).slice(0, MAX_SUGGESTION_CANDIDATES) : [];
    const hint = didYouMean(String(steps.at(-1)), siblings) || listFields(siblings);
    return `expected ${path} to be ${describeValue(expected)}, found no such field${hint}`;
  }
  if (Array.isArray(expected) && Array.isArray(found)) {
    const length = pluralize(expected.length, 'item');
    return `expected ${path} to have ${length}, found ${found.length}: ${preview(found)}`;
  }
  return `expected ${path} to be ${describeValue(expected)}, found ${describeValue(found)}`;
}

/** A field that was renamed is among these. */
function listFields(names: readonly string[]): string {
  return names.length > 0 ? `, only ${truncate(names.join(', '), MAX_FIELD_LIST_LENGTH)}` : '';
}
