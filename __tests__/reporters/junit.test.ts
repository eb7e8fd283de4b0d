import fc from 'fast-check';
import { parseXmlDocument } from 'slimdom';
import { render } from '../../src/reporters/junit.js';
import {
  aFailedCheck,
  aFailedStep,
  aLocation,
  aTest,
  hostileText,
  resultsFullOf,
  someResults,
} from '../support/results.js';
import { variedResults } from '../support/varied-results.js';

const attributesOf = (element) => Object.fromEntries(element.attributes.map(({ name, value }) => [name, value]));

function junit(results) {
  // Through bytes, as it goes to the disk.
  const root = parseXmlDocument(Buffer.from(render(results)).toString()).documentElement;
  const all = (name) => root.getElementsByTagName(name);
  const testCase = (name) => all('testcase').find((element) => element.getAttribute('name') === name);
  return { root, all, testCase, names: (name) => all(name).map((element) => element.getAttribute('name')) };
}

test('a file is a suite and a test is a case with its place', () => {
  const { all } = junit(someResults({ tests: [aTest({ start: 2000 })] }));
  const file = 'pipelines/people.yaml';
  const counts = { tests: '1', failures: '0', errors: '0', skipped: '0', time: '0.012' };
  expect(all('testsuite').map(attributesOf)).toEqual([
    { name: 'People API', file, timestamp: '2026-03-04T05:06:09', ...counts },
  ]);
  expect(all('testcase').map(attributesOf)).toEqual([
    { name: 'person', classname: file, file, line: '12', time: '0.012' },
  ]);
  expect(all('testcase')[0].children).toEqual([]);
});

test('the counts are those of the cases', () => {
  const { root, all, names } = junit(variedResults());
  expect(names('testsuite')).toEqual(['Pipeproof run', 'People API', 'Orders']);
  expect(attributesOf(root)).toMatchObject({ tests: '8', failures: '3', errors: '0', skipped: '1', time: '1.234' });
  expect(['testcase', 'failure', 'skipped'].map((name) => all(name).length)).toEqual([8, 3, 1]);
});

test('a failure reads as in the terminal', () => {
  const [failure] = junit(variedResults()).testCase('everyone_is_readable').children;
  expect(attributesOf(failure)).toEqual({ type: 'assert', message: 'body.id is "3" (string), id is 3 (number)' });
  expect(failure.textContent.split('\n')).toEqual([
    'everyone_is_readable › person(3)',
    '  pipelines/people.yaml:31:16',
    '  31 │       assert: [body.id == id]',
    '     │                ^^^^^^^^^^^^^ body.id is "3" (string), id is 3 (number)',
    '  GET http://localhost:3000/people/3 → 200 in 28 ms',
    "  curl http://localhost:3000/people/3 -H 'Accept: application/json'",
    '  and 1 more step like this: person(6)',
  ]);
});

test('only the first of very many different failures are written out', () => {
  const steps = Array.from({ length: 25 }, (_, id) => aFailedStep({ id, task: `task${id}` }));
  const [failure] = junit(someResults({ tests: [aTest({ steps })] })).all('failure');
  expect(failure.textContent.match(/curl /g)).toHaveLength(20);
  expect(failure.textContent).toMatch(/and 5 more failures$/);
});

test('a skipped test gives its reason', () => {
  const [skipped] = junit(variedResults()).testCase('rename').children;
  expect(skipped.getAttribute('message')).toBe('it needs everyone_is_readable, which failed');
});

test('earlier runs are written as Surefire writes them', () => {
  const run = (message) => ({ steps: [aFailedStep({ checks: [aFailedCheck({ message })] })] });
  const earlierRuns = [run('first'), run('second')];
  const tests = [aTest({ name: 'flaky', earlierRuns }), aTest({ name: 'broken', earlierRuns, ...run('last') })];
  const { root, all, testCase } = junit(someResults({ tests }));
  const outline = (name) =>
    testCase(name).children.map((child) => `${child.localName} ${child.getAttribute('message')}`);
  expect(outline('flaky')).toEqual(['flakyFailure first', 'flakyFailure second']);
  expect(outline('broken')).toEqual(['failure last', 'rerunFailure first', 'rerunFailure second']);
  expect(all('stackTrace')[0].textContent).toContain('^ first');
  expect(root.getAttribute('failures')).toBe('1');
});

test('set-up and clean-up are cases only when they fail', () => {
  const tests = [
    aTest({ name: 'setup', role: 'setup' }),
    aTest({ name: 'teardown', role: 'teardown', steps: [aFailedStep()] }),
  ];
  expect(junit(someResults({ tests })).names('testcase')).toEqual(['teardown']);
});

test('cases of one name are told apart', () => {
  const tests = ['a', 'a (2)', 'a', 'a'].map((name) => aTest({ name }));
  expect(junit(someResults({ tests })).names('testcase')).toEqual(['a', 'a (2)', 'a (3)', 'a (4)']);
});

describe('the file is never green when the run is not', () => {
  const problem = { severity: 'error', code: 'unknown-key', message: 'unknown key', location: aLocation() };
  const gate = { name: 'coverage', passed: false, message: 'too low' };
  test.each([
    ['error[unknown-key]', 'error', someResults({ tests: [], problems: [problem] })],
    ['error[no-tests]', 'error', someResults({ tests: [aTest({ status: 'skipped' })] })],
    ['gate: coverage', 'failure', someResults({ gates: [gate] })],
    ['interrupted', 'error', someResults({ interrupted: true })],
    ['verdict', 'error', { ...someResults(), conclusion: 'failed' }],
  ])('%s', (name, element, results) => {
    const { root, testCase } = junit(results);
    expect(testCase(name).children.map(({ localName }) => localName)).toEqual([element]);
    expect(root.getAttribute(`${element}s`)).toBe('1');
  });

  test('an error has its place', () => {
    const error = junit(someResults({ problems: [problem] })).testCase('error[unknown-key]');
    expect(attributesOf(error)).toMatchObject({ file: 'pipelines/people.yaml', line: '12' });
    expect(error.textContent).toContain('^ unknown key');
  });

  test('a warning and a gate that passed add nothing', () => {
    const results = someResults({
      problems: [{ ...problem, severity: 'warning' }],
      gates: [{ ...gate, passed: true }],
    });
    expect(junit(results).names('testcase')).toEqual(['person']);
  });
});

test('markup stays text, and what XML cannot hold is spelt out', () => {
  const tests = [aTest({ name: '<a b="&">]]>😀\0\x1b\ud800\uffff' })];
  expect(junit(someResults({ tests })).names('testcase')).toEqual(['<a b="&">]]>😀\\u0000\\u001b\\ud800\\uffff']);
});

test('any text gives well-formed XML with the same elements', () => {
  const elements = (text) =>
    junit(resultsFullOf(text))
      .all('*')
      .map(({ localName }) => localName);
  const harmless = elements('text');
  expect(harmless).toContain('flakyFailure');
  const property = fc.property(hostileText, (text) => void expect(elements(text)).toEqual(harmless));
  fc.assert(property, { seed: 4, numRuns: 300 });
});
