import { indexMeasuredTasks, loadMeasuredTasks } from './blind-spots.js';
import { renderNote } from './components.js';
import { getElement, getInput, setContent } from './dom.js';
import type { ReportTest } from './model.js';
import { navigate, startRouter, type Route } from './router.js';
import { toggleTheme } from './theme.js';
import { expandCauses } from './views/cause-details.js';
import { renderMeasuredTasks } from './views/measured-tasks.js';
import { createTestDetails, type TestDetails } from './views/test-details.js';
import { createTestList } from './views/test-list.js';
import { renderTimings } from './views/timings.js';

/** Ties the URL, the list of tests and the keyboard to what is on show. */
export function startApp(tests: ReportTest[]): void {
  const testsByKey = new Map(tests.map((test) => [test.key, test]));
  const testsView = getElement('tests');
  const testPanel = getElement('test');
  const searchInput = getInput('search');
  const testList = createTestList(tests, handleFilter);
  const measuredTasks = loadMeasuredTasks();
  const findMeasuredTask = indexMeasuredTasks(measuredTasks);
  let details: TestDetails | undefined;

  const shortcuts: Record<string, () => void> = {
    j: () => testList.moveSelection(1),
    k: () => testList.moveSelection(-1),
    n: () => details?.moveStep(1),
    p: () => details?.moveStep(-1),
    c: () => details?.copyCurl(),
    t: toggleTheme,
    '/': focusSearch,
  };

  function handleFilter(matches: ReportTest[]): void {
    const [firstMatch] = matches;
    const isStillListed = details !== undefined && matches.includes(details.test);
    if (firstMatch && !isStillListed) showTest(firstMatch, {});
  }

  function showRoute(route: Route): void {
    const isFromOtherView = details !== undefined && testsView.hidden;
    const viewName = activateView(route.view);
    if (viewName === 'failures') expandCauses(getElement('failures'), testsByKey);
    if (viewName === 'timings') showTimings();
    if (viewName === 'blind-spots') showMeasuredTasks();
    if (viewName !== 'tests') return;

    // A narrow screen has room for the list or for one test.
    testsView.classList.toggle('opened', route.test !== undefined);
    const defaultTest = details?.test ?? tests.find(({ counted }) => counted) ?? tests[0];
    const test = route.test === undefined ? defaultTest : testsByKey.get(route.test);
    if (test) showTest(test, route);
    else showMissingTest(route);
    if (isFromOtherView && route.step !== undefined) scrollToStep(route.step);
  }

  /** A failed step has its card at the top. */
  function scrollToStep(id: number): void {
    if (details?.run.stepsById.get(id)?.status === 'failed') scrollTo(0, 0);
    else details?.scrollToStep();
  }

  function showTimings(): void {
    const view = getElement('timings');
    if (!view.hasChildNodes()) setContent(view, renderTimings(tests));
  }

  function showMeasuredTasks(): void {
    const list = getElement('task-list');
    if (list.hasChildNodes()) return;
    setContent(list, renderMeasuredTasks(measuredTasks, tests, findMeasuredTask));
  }

  function showTest(test: ReportTest, route: Route): void {
    const requestedRun = route.run === undefined ? undefined : test.runs[route.run - 1];
    const run = requestedRun ?? test.lastRun;
    if (details?.run !== run) {
      details = createTestDetails(test, run, findMeasuredTask);
      setContent(testPanel, details.content);
      if (testPanel.getBoundingClientRect().top < 0) testsView.scrollIntoView();
    }
    testList.setSelected(test);
    details.showStep(route.step);
  }

  function showMissingTest(route: Route): void {
    details = undefined;
    testList.setSelected(undefined);
    setContent(testPanel, renderNote(`This run has no test ${route.test}.`));
  }

  function focusSearch(): void {
    const isHidden = searchInput.offsetParent === null;
    if (isHidden) navigate({ view: 'tests' });
    searchInput.focus();
  }

  function handleKeyDown(event: KeyboardEvent): void {
    const { key, target } = event;
    const hasModifier = event.ctrlKey || event.metaKey || event.altKey;
    const isTyping = target instanceof Element && target.matches('input, select');
    const shortcut = shortcuts[key];
    if (target === searchInput && (key === 'Enter' || key === 'ArrowDown')) {
      testList.element.focus();
      event.preventDefault();
    } else if (shortcut && !hasModifier && !isTyping) {
      shortcut();
      event.preventDefault();
    }
  }

  startRouter(showRoute);
  addEventListener('keydown', handleKeyDown);
}

/** Shows one view and hides the others. Returns its name: `tests` if there is no such view. */
function activateView(requestedName: string | undefined): string {
  const links = [...document.querySelectorAll<HTMLElement>('.views a')];
  const requestedLink = links.find((link) => link.dataset.view === requestedName);
  const activeName = requestedLink?.dataset.view ?? 'tests';
  for (const link of links) {
    const name = link.dataset.view ?? '';
    link.ariaCurrent = name === activeName ? 'page' : null;
    getElement(name).hidden = name !== activeName;
  }
  return activeName;
}
