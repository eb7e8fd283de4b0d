import type { Results } from '../results/model.js';

const ITEMS_A_CHUNK = 1000;

export const render = (results: Results): string => [...chunks(results)].join('');

/** The text in pieces, so that a very large run never holds all of it in memory. */
export function* chunks({ tests, ...rest }: Results): Generator<string> {
  yield `${opened(rest)},"tests":[`;
  for (const [index, test] of tests.entries()) {
    if (index > 0) yield ',';
    if (test.steps.length <= ITEMS_A_CHUNK) {
      yield JSON.stringify(test);
      continue;
    }
    yield `${opened({ ...test, steps: undefined })},"steps":[`;
    for (let from = 0; from < test.steps.length; from += ITEMS_A_CHUNK) {
      yield (from > 0 ? ',' : '') + JSON.stringify(test.steps.slice(from, from + ITEMS_A_CHUNK)).slice(1, -1);
    }
    yield ']}';
  }
  yield ']}\n';
}

/** An object without its closing brace. */
const opened = (object: object): string => JSON.stringify(object).slice(0, -1);
