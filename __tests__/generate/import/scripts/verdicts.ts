// Two verdicts on one script and one response: of JavaScript with the real Chai, and of our evaluator.
import chai from 'chai';
import { translateScript } from '../../../../src/generate/import/scripts/index.js';
import { UserError } from '../../../../src/language/errors.js';
import { toHeaderMap } from '../../../../src/language/evaluation/access.js';
import { explainFailure } from '../../../../src/language/evaluation/assertion.js';
import { evaluate } from '../../../../src/language/evaluation/evaluate.js';
import { createScope, parseText } from '../../../language/evaluating.js';

export const PLACE = { file: 'collection.json', line: 1 };

export const translate = (code, dialect = 'postman', phase = 'after') =>
  translateScript(code, { dialect, phase, place: PLACE });

export const toSource = (expression) =>
  expression.map((piece) => (typeof piece === 'string' ? piece : `vars.${piece.variable}`)).join('');

/** Runs a script that a test wrote, in a small stand-in for Postman's sandbox. */
export function runInJavaScript(code, { body, status = 200, variables = {} }) {
  const vars = { ...variables };
  const tests = {};
  let passed = true;
  const attempt = (work) => {
    try {
      work();
    } catch {
      passed = false;
    }
  };
  const pm = {
    expect: chai.expect,
    test: (_name, work) => attempt(work),
    response: { code: status, json: () => structuredClone(body) },
    environment: { get: (name) => vars[name], set: (name, value) => (vars[name] = value) },
  };
  attempt(() => new Function('pm', 'tests', 'assert', code)(pm, tests, chai.assert));
  return { passed: passed && Object.values(tests).every(Boolean), variables: vars };
}

const trees = new Map();

function parseCached(expression) {
  const source = toSource(expression);
  if (!trees.has(source)) trees.set(source, parseText(source));
  return trees.get(source);
}

export async function runActions(actions, { body, status = 200, headers = [], variables = {} }) {
  const vars = { ...variables };
  const warnings = [];
  const names = { body, status, text: JSON.stringify(body), headers: toHeaderMap(headers), vars };
  const scope = { ...createScope(names), warn: ({ message }) => warnings.push(message) };
  let passed = true;
  for (const action of actions) {
    if (action.kind === 'untranslated') throw new Error(`not translated: ${action.reason}: ${action.code}`);
    try {
      if (action.when && !(await evaluate(parseCached(action.when), scope))) continue;
      if (action.kind === 'status') {
        passed &&= action.statuses.some((each) => each === status || each === `${String(status)[0]}xx`);
      } else if (action.kind === 'assert') {
        passed &&= (await explainFailure(parseCached(action.that), scope)) === undefined;
      } else {
        vars[action.variable] = action.value && (await evaluate(parseCached(action.value), scope));
      }
    } catch (error) {
      if (!(error instanceof UserError) || error.code === 'syntax') throw error;
      if (action.kind === 'set' && error.code === 'missing-value') delete vars[action.variable];
      else passed = false;
    }
  }
  return { passed, variables: vars, warnings };
}
