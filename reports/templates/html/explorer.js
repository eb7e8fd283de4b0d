import { byId, fill, note } from './dom.js';
import { followAddress, go } from './route.js';
import { testList } from './test-list.js';
import { testView } from './test-view.js';
import { switchTheme } from './theme.js';
import { timingsView } from './timings.js';

function showView(wanted) {
  const links = [...document.querySelectorAll('.views a')];
  const name = links.some((link) => link.dataset.view === wanted) ? wanted : 'tests';
  for (const link of links) {
    link.ariaCurrent = link.dataset.view === name ? 'page' : null;
    byId(link.dataset.view).hidden = link.dataset.view !== name;
  }
  return name;
}

/** Ties the address, the list of tests and the keys to what is on show. */
export function explore(tests) {
  const byKey = new Map(tests.map((test) => [test.key, test]));
  let shown;
  const list = testList(tests, (found) => {
    if (found.length > 0 && !found.includes(shown?.test)) showTest(found[0], {});
  });

  function showTest(test, route) {
    const run = test.runs[route.run - 1] ?? test.runs.at(-1);
    if (shown?.run !== run) {
      shown = testView(test, run);
      fill(byId('test'), shown.parts);
      if (byId('test').getBoundingClientRect().top < 0) byId('tests').scrollIntoView();
    }
    list.choose(test);
    shown.showStep(Number(route.step));
  }

  followAddress((route) => {
    const view = showView(route.view);
    if (view === 'timings' && !byId(view).hasChildNodes()) fill(byId(view), timingsView(tests));
    if (view !== 'tests') return;
    // A narrow screen has room for the list or for one test.
    byId('tests').classList.toggle('opened', route.test !== undefined);
    const test = route.test === undefined ? (shown?.test ?? tests[0]) : byKey.get(route.test);
    if (test) return showTest(test, route);
    shown = undefined;
    list.choose(undefined);
    fill(byId('test'), note(`This run has no test ${route.test}.`));
  });

  const search = byId('search');
  const keys = {
    j: () => list.move(1),
    k: () => list.move(-1),
    n: () => shown?.moveStep(1),
    p: () => shown?.moveStep(-1),
    c: () => shown?.copyCurl(),
    t: switchTheme,
    '/': () => {
      if (search.offsetParent === null) go({ view: 'tests' });
      search.focus();
    },
  };
  addEventListener('keydown', (event) => {
    const { key, target, ctrlKey, metaKey, altKey } = event;
    if (target === search && (key === 'Enter' || key === 'ArrowDown')) list.node.focus();
    else if (key in keys && !(ctrlKey || metaKey || altKey || target.matches('input, select'))) keys[key]();
    else return;
    event.preventDefault();
  });
}
