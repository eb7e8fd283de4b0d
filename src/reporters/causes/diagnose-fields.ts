import { truncate } from '../../language/preview.js';
import { groupBy } from '../../results/grouping.js';
import type { FieldClaim } from './field-claims.js';
import { toLineKey } from './keys.js';
import type { Diagnosis, Symptom } from './model.js';

/** Objects with this many fields of the same names are taken for one kind, at any endpoint. */
const MIN_TELLING_FIELDS = 3;
const MAX_VALUE_LENGTH = 40;

const TYPE_NAMES: Record<string, string> = { null: 'null', array: 'a list', object: 'an object' };

type Claims = ReadonlyMap<Symptom, FieldClaim[]>;

/** Diagnoses the symptoms that one field explains. */
export function diagnoseFields(claims: Claims): Map<Symptom, Diagnosis> {
  const diagnoses = new Map<Symptom, Diagnosis>();
  for (const [symptom, list] of claims) {
    const [claim, ...others] = list.filter(isStructural);
    // Two broken fields in one assertion must not join their causes.
    if (claim && others.every((other) => toFieldKey(other) === toFieldKey(claim))) {
      diagnoses.set(symptom, diagnoseStructure(symptom, claim));
    }
  }
  joinRenamedFields(claims, diagnoses);

  const knownKeys = new Set([...diagnoses.values()].flatMap(({ keys }) => keys));
  const wrongValues = indexWrongValues(claims);
  for (const [symptom, list] of claims) {
    if (diagnoses.has(symptom)) continue;
    const diagnosis =
      findKnownType(symptom, list, knownKeys) ?? diagnoseValue(symptom, list, wrongValues);
    if (diagnosis) diagnoses.set(symptom, diagnosis);
  }
  return diagnoses;
}

function isStructural({ fault }: FieldClaim): boolean {
  return fault === 'missing' || fault === 'unexpected' || fault === 'type';
}

function describeState({ fault, field: { type = 'wrong type' } }: FieldClaim): string {
  if (fault === 'missing' || fault === 'unexpected') return fault;
  return TYPE_NAMES[type] ?? `a ${type}`;
}

function toFieldKey(claim: FieldClaim): string {
  return `field ${claim.target.key} ${claim.field.pattern} ${describeState(claim)}`;
}

function diagnoseStructure(symptom: Symptom, claim: FieldClaim): Diagnosis {
  const { target, field } = claim;
  const state = describeState(claim);
  const { name, pattern, siblings = [] } = field;
  const keys = [toFieldKey(claim)];
  const owner = JSON.stringify([target.origin, name, state, siblings]);
  if (siblings.length > 0) {
    const [, resource] = target.endpoint.split('/');
    const count = siblings.length + (state === 'missing' ? 1 : 0);
    keys.push(count >= MIN_TELLING_FIELDS ? `object ${owner}` : `object ${resource} ${owner}`);
  }
  // For ids that do not look like ids, as in /people/ada.
  keys.push(`field ${toLineKey(symptom)} ${pattern} ${owner}`);
  const summary = `${pattern === '$' ? 'the body' : pattern} is ${state}`;
  return { keys, summary, endpoint: target.endpoint, ignoresValues: true };
}

/** An assertion that fails on a field whose type another check found to be wrong. */
function findKnownType(
  symptom: Symptom,
  claims: readonly FieldClaim[],
  knownKeys: ReadonlySet<string>,
): Diagnosis | undefined {
  const known = claims
    .filter(({ fault, field }) => fault === 'unclear' && field.type !== undefined)
    .map((claim) => diagnoseStructure(symptom, { ...claim, fault: 'type' }))
    .filter(({ keys }) => keys.some((key) => knownKeys.has(key)));
  const [first] = known;
  return known.every(({ keys }) => keys[0] === first?.keys[0]) ? first : undefined;
}

/** A field that went and one that came are one cause only if something shows it to be the same. */
function joinRenamedFields(claims: Claims, diagnoses: ReadonlyMap<Symptom, Diagnosis>): void {
  const entries = [...claims].flatMap(([symptom, [claim]]) => {
    const diagnosis = diagnoses.get(symptom);
    return claim && diagnosis && symptom.check.kind !== 'assert'
      ? [{ symptom, claim, diagnosis }]
      : [];
  });
  for (const inStep of groupBy(entries, ({ symptom }) => symptom.step).values()) {
    for (const added of inStep.filter(({ claim }) => claim.fault === 'unexpected')) {
      const candidates = inStep.filter(
        ({ claim, symptom }) =>
          claim.fault === 'missing' && isRenamed(claim, symptom.check.expected, added.claim),
      );
      const [gone] = candidates;
      const isOneField = candidates.every(
        ({ claim }) => claim.field.name === gone?.claim.field.name,
      );
      if (gone && isOneField) added.diagnosis.keys.push(...gone.diagnosis.keys);
    }
  }
}

function isRenamed(gone: FieldClaim, expected: string | undefined, added: FieldClaim): boolean {
  const getParent = ({ field }: FieldClaim): string => field.pattern.slice(0, -field.name.length);
  if (getParent(gone) !== getParent(added)) return false;
  const toLetters = ({ field }: FieldClaim): string =>
    field.name.toLowerCase().replace(/[-_]/g, '');
  if (toLetters(gone) === toLetters(added)) return true;
  // Many fields are true, null or 0.
  const isTelling =
    expected !== undefined && !/^(?:true|false|null|\d|""|\[\]|\{\})$/.test(expected);
  return isTelling && expected === JSON.stringify(added.field.value);
}

function toValueKey({ target, field }: FieldClaim): string | undefined {
  if (field.value === undefined) return undefined;
  // Checks of a whole list or object are about different things, and only a scalar is one thing.
  if (typeof field.value === 'object' && field.value !== null) return undefined;
  return `value ${target.key} ${field.pattern} ${JSON.stringify(field.value)}`;
}

/** For each wrong value, what the checks expected in its place. */
function indexWrongValues(claims: Claims): Map<string, Set<string>> {
  const index = new Map<string, Set<string>>();
  for (const [{ check }, [claim, ...others]] of claims) {
    const key = claim && others.length === 0 && toValueKey(claim);
    if (!key) continue;
    const expectedValues = index.get(key) ?? new Set();
    if (check.expected !== undefined && claim.fault === 'value') expectedValues.add(check.expected);
    index.set(key, expectedValues);
  }
  return index;
}

function diagnoseValue(
  symptom: Symptom,
  claims: readonly FieldClaim[],
  wrongValues: ReadonlyMap<string, ReadonlySet<string>>,
): Diagnosis | undefined {
  const [claim, ...others] = claims.filter((other) => wrongValues.has(toValueKey(other) ?? ''));
  const key = claim && toValueKey(claim);
  if (!key || others.length > 0) return undefined;
  const { check } = symptom;
  const expectedValues = wrongValues.get(key) ?? new Set();
  const value = JSON.stringify(claim.field.value);
  if (claims.length > 1) {
    // A comparison of two fields belongs here only if the right value would satisfy it.
    const otherSide = check.found === value ? check.expected : check.found;
    if (claim.fault !== 'value' || !expectedValues.has(otherSide ?? '')) return undefined;
  }
  // Checks that want different values cannot all be put right by one change.
  const wanted = expectedValues.size > 1 ? (check.expected ?? toLineKey(symptom)) : '';
  const { pattern } = claim.field;
  return {
    keys: [`${key} ${wanted}`, `value ${toLineKey(symptom)} ${pattern}`],
    summary: `${pattern} is ${truncate(value, MAX_VALUE_LENGTH)}`,
    endpoint: claim.target.endpoint,
  };
}
