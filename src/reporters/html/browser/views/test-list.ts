import type { DisplayStatus } from '../../data-model.js';
import { renderButton, setPressed } from '../components.js';
import { el, getElement, getInput, setContent, type Content } from '../dom.js';
import { formatNumber } from '../format.js';
import type { ReportTest } from '../model.js';
import { navigate } from '../router.js';
import { searchTests } from '../search.js';
import { groupByFile } from '../test-order.js';
import { VirtualList } from '../virtual-list.js';
import { getTestRowHeight, renderFileHeading, renderTestRow } from './test-row.js';

/** Each test has one state, so those add up to `all`. `other` is what the totals do not count. */
type StateFilter = DisplayStatus | 'all' | 'other';

const STATE_FILTERS: { state: StateFilter; label: string }[] = [
  { state: 'all', label: 'All' },
  { state: 'failed', label: 'Failed' },
  { state: 'flaky', label: 'Flaky' },
  { state: 'passed', label: 'Passed' },
  { state: 'skipped', label: 'Skipped' },
  { state: 'other', label: 'Fixtures, set-up and clean-up' },
];

/** A property of tests that a drop-down filters by. */
interface Facet {
  label: string;
  allLabel: string;
  getValues(test: ReportTest): string[];
}

const FACETS: Facet[] = [
  { label: 'File', allLabel: 'All files', getValues: (test) => [test.location.file] },
  { label: 'Tag', allLabel: 'All tags', getValues: (test) => test.tags },
];

interface FacetFilter {
  select: HTMLSelectElement;
  matches(test: ReportTest): boolean;
}

/** Puts the list of tests, with its search and filters, into the page. */
export function createTestList(
  tests: ReportTest[],
  onFilter: (matches: ReportTest[]) => void,
): VirtualList<ReportTest> {
  const list = new VirtualList<ReportTest>({
    name: 'test-list',
    label: 'Tests',
    getRowHeight: getTestRowHeight,
    renderRow: renderTestRow,
    headings: { getGroup: (test) => test.location.file, render: renderHeading },
    onSelect: (test, isBrowsing) => navigate({ test: test.key }, { replace: isBrowsing }),
  });
  const searchInput = getInput('search');
  const noMatchNote = getElement('no-match');
  let selectedState: StateFilter = tests.some((test) => test.counted) ? 'all' : 'other';
  let listedByFile = new Map<string, ReportTest[]>();

  const facetFilters = FACETS.flatMap(
    (facet) => createFacetFilter(facet, tests, applyFilters) ?? [],
  );
  const chips = STATE_FILTERS.flatMap(({ state, label }) => {
    if (!tests.some((test) => hasState(test, state))) return [];
    const amount = el('span.amount');
    const button = renderButton([label, ' ', amount], () => selectState(state), { class: state });
    return [{ state, amount, button }];
  });

  function renderHeading(file: string): Content {
    return renderFileHeading(file, listedByFile.get(file) ?? []);
  }

  function selectState(state: StateFilter): void {
    selectedState = state;
    applyFilters();
  }

  function applyFilters(): void {
    onFilter(updateList());
  }

  /** Each chip counts the rows that it would show with the present search, file and tag. */
  function updateList(): ReportTest[] {
    const inFacets = tests.filter((test) => facetFilters.every((filter) => filter.matches(test)));
    const found = searchTests(inFacets, searchInput.value);
    for (const { state, amount, button } of chips) {
      setContent(amount, formatNumber(found.filter((test) => hasState(test, state)).length));
      setPressed(button, state === selectedState);
    }
    const matches = found.filter((test) => hasState(test, selectedState));
    noMatchNote.hidden = matches.length > 0;
    listedByFile = groupByFile(matches);
    list.setItems(matches);
    return matches;
  }

  getElement('facets').append(...facetFilters.map((filter) => filter.select));
  noMatchNote.after(list.element);
  for (const { state, button } of chips) {
    // Apart from the others, since it is no part of their sum.
    if (state === 'other') list.element.after(button);
    else getElement('states').append(button);
  }
  searchInput.addEventListener('input', applyFilters);
  updateList();
  return list;
}

/** Returns nothing if no choice would narrow the list. */
function createFacetFilter(
  facet: Facet,
  tests: ReportTest[],
  onChange: () => void,
): FacetFilter | undefined {
  const values = [...new Set(tests.flatMap(facet.getValues))].sort();
  const hasValue = (test: ReportTest, value: string): boolean =>
    facet.getValues(test).includes(value);
  if (values.every((value) => tests.every((test) => hasValue(test, value)))) return undefined;

  const options = [facet.allLabel, ...values].map((text) => el('option', text));
  const select = el('select', { 'aria-label': facet.label, onchange: onChange }, options);

  function matches(test: ReportTest): boolean {
    const selectedValue = values[select.selectedIndex - 1];
    return selectedValue === undefined || hasValue(test, selectedValue);
  }

  return { select, matches };
}

function hasState(test: ReportTest, state: StateFilter): boolean {
  if (!test.counted) return state === 'other';
  return state === 'all' || state === test.state;
}
