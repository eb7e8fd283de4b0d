import { failedChecks, stepWithId } from './data.js';
import { button, byId, el, fill, icon } from './dom.js';
import { longList } from './long-list.js';
import { go } from './route.js';
import { searchTests } from './search.js';
import { figure, timeText } from './words.js';

const STATES = { all: 'All', failed: 'Failed', flaky: 'Flaky', passed: 'Passed', skipped: 'Skipped' };

const FACETS = [
  { label: 'File', any: 'All files', valuesOf: (test) => [test.location.file] },
  { label: 'Tag', any: 'All tags', valuesOf: (test) => test.tags },
];

export const ROLES = { setup: 'set-up', teardown: 'clean-up', fixture: 'fixture' };

// As in the totals, flaky tests are among the passed.
const hasState = (test, state) => state === 'all' || (test.counted && [test.state, test.status].includes(state));

function testRow(test) {
  const run = test.runs.at(-1);
  const failure = run.failures[0] && failedChecks(stepWithId(run, run.failures[0].id))[0];
  const role = ROLES[test.role] && `${ROLES[test.role]} of `;
  return [
    icon(test.state),
    el('span.name', test.name),
    el('span.time', test.status !== 'skipped' && timeText(test.duration)),
    el('small', failure?.message ?? test.skipReason ?? [role, test.suite]),
  ];
}

/** The list of tests with its search and filters. `onFilter` is given the tests that remain. */
export function testList(tests, onFilter) {
  const onChoose = (test, passing) => go({ test: test.key }, { passing });
  const list = longList({ name: 'test-list', label: 'Tests', rowHeight: 54, drawRow: testRow, onChoose });
  let wantedState = 'all';

  const facets = FACETS.flatMap(({ label, any, valuesOf }) => {
    const values = [...new Set(tests.flatMap(valuesOf))].sort();
    if (values.every((value) => tests.every((test) => valuesOf(test).includes(value)))) return [];
    const options = [any, ...values].map((text) => el('option', text));
    const select = el('select', { 'aria-label': label, onchange: filter }, options);
    const admits = (test) => select.selectedIndex === 0 || valuesOf(test).includes(values[select.selectedIndex - 1]);
    return { select, admits };
  });

  const stateButtons = Object.entries(STATES).flatMap(([state, label]) => {
    const amount = tests.filter((test) => test.counted && hasState(test, state)).length;
    if (amount === 0) return [];
    const want = () => {
      wantedState = state;
      filter();
    };
    const attributes = { value: state, class: state, 'aria-pressed': String(state === wantedState) };
    return button([label, ' ', el('span.amount', figure(amount))], want, attributes);
  });

  function filter() {
    for (const node of stateButtons) node.setAttribute('aria-pressed', node.value === wantedState);
    const admitted = tests.filter((test) => hasState(test, wantedState) && facets.every(({ admits }) => admits(test)));
    const found = searchTests(admitted, byId('search').value);
    byId('no-match').hidden = found.length > 0;
    list.setItems(found);
    onFilter(found);
  }

  fill(byId('states'), stateButtons);
  byId('facets').append(...facets.map(({ select }) => select));
  byId('no-match').after(list.node);
  byId('search').addEventListener('input', filter);
  list.setItems(tests);
  return list;
}
