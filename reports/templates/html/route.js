// What is on show is named by the address: `#test=ID&run=1&step=4`, or `#view=coverage`.

let showRoute;

export function linkTo(route) {
  return `#${new URLSearchParams(Object.entries(route).filter(([, value]) => value !== undefined))}`;
}

const routeIn = (hash) => Object.fromEntries(new URLSearchParams(hash.slice(1)));

export function followAddress(show) {
  showRoute = show;
  addEventListener('hashchange', () => show(routeIn(location.hash)));
  show(routeIn(location.hash));
}

/** `passing` is for moves that Back should not retrace, such as those of the arrow keys. */
export function go(route, { passing = false } = {}) {
  const link = linkTo(route);
  showRoute(routeIn(link));
  history[passing || link === location.hash ? 'replaceState' : 'pushState'](null, '', link);
}
