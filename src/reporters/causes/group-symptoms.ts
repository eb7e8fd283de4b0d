import { groupBy, type NonEmptyArray } from '../../results/grouping.js';
import type { StepResult, TestResult } from '../../results/model.js';
import {
  diagnoseConnection,
  diagnoseLine,
  diagnoseStatus,
  explainsResponse,
  isStatusCheck,
} from './diagnose-exchanges.js';
import { diagnoseFields } from './diagnose-fields.js';
import { listFieldClaims, type FieldClaim, type FindStep } from './field-claims.js';
import { mergeMapValues } from './map-fields.js';
import type { Diagnosis, Symptom } from './model.js';

export interface DiagnosedSymptom extends Symptom {
  diagnosis: Diagnosis;
}

/** The last finding of a check that found too much to list. */
const OMISSION_NOTE = /^and [\d,]+ more /;

/** The failed checks of `failedTests`, in a list for each cause. `allTests` hold their operands. */
export function groupSymptoms(
  failedTests: readonly TestResult[],
  allTests: readonly TestResult[],
): NonEmptyArray<DiagnosedSymptom>[] {
  const findStep = createStepFinder(allTests);
  const symptomsByStep = failedTests.flatMap(listSymptomsByStep);
  const diagnoses = new Map<Symptom, Diagnosis>();
  const claims = new Map<Symptom, FieldClaim[]>();
  for (const symptoms of symptomsByStep) {
    const status = symptoms.find(({ check }) => isStatusCheck(check));
    const statusDiagnosis = status && diagnoseStatus(status);
    for (const symptom of symptoms) {
      const diagnosis =
        statusDiagnosis && followsFromStatus(symptom, status)
          ? { ...statusDiagnosis, isConsequence: symptom !== status }
          : diagnoseConnection(symptom);
      if (diagnosis) diagnoses.set(symptom, diagnosis);
      else claims.set(symptom, listFieldClaims(symptom, findStep));
    }
  }

  mergeMapValues(claims);
  const fieldDiagnoses = diagnoseFields(claims);
  const diagnosed: DiagnosedSymptom[] = [];
  for (const symptom of symptomsByStep.flat()) {
    const last = diagnosed.at(-1);
    const isNote = last?.step === symptom.step && OMISSION_NOTE.test(symptom.check.message);
    const diagnosis = isNote
      ? last.diagnosis
      : (diagnoses.get(symptom) ?? fieldDiagnoses.get(symptom) ?? diagnoseLine(symptom));
    diagnosed.push({ ...symptom, diagnosis });
  }
  return joinByKeys(diagnosed);
}

function listSymptomsByStep(test: TestResult): Symptom[][] {
  return test.steps
    .filter(({ status }) => status === 'failed')
    .map((step) =>
      step.checks.filter(({ passed }) => !passed).map((check) => ({ test, step, check })),
    );
}

function followsFromStatus({ check }: Symptom, status: Symptom): boolean {
  if (isStatusCheck(check)) return true;
  // A slow answer is slow whatever its status, and the document describes errors too.
  const isIndependent = check.kind === 'max_duration' || check.kind === 'openapi';
  return !isIndependent && explainsResponse(status);
}

function createStepFinder(tests: readonly TestResult[]): FindStep {
  const testsById = new Map(tests.map((test) => [test.id, test]));
  const indexes = new Map<string, Map<number, StepResult>>();
  return (testId, stepId) => {
    const index =
      indexes.get(testId) ?? new Map(testsById.get(testId)?.steps.map((step) => [step.id, step]));
    indexes.set(testId, index);
    return index.get(stepId);
  };
}

/** Union-find over the keys. The groups, and the symptoms in each, keep their order. */
function joinByKeys(symptoms: readonly DiagnosedSymptom[]): NonEmptyArray<DiagnosedSymptom>[] {
  const parents = new Map<string, string>();

  function findRoot(key: string): string {
    let root = key;
    for (let parent = parents.get(root); parent !== undefined; parent = parents.get(root)) {
      root = parent;
    }
    if (root !== key) parents.set(key, root);
    return root;
  }

  for (const { diagnosis } of symptoms) {
    const roots = diagnosis.keys.map(findRoot);
    // The last key is the most widely shared, which keeps the trees flat.
    const kept = roots.at(-1) ?? '';
    for (const root of roots) if (root !== kept) parents.set(root, kept);
  }
  return [...groupBy(symptoms, ({ diagnosis }) => findRoot(diagnosis.keys[0] ?? '')).values()];
}
