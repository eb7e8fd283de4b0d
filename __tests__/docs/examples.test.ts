import { readFileSync } from 'node:fs';
import { toHeaderMap } from '../../src/language/evaluation/access.js';
import { FUNCTIONS } from '../../src/language/functions/index.js';
import { startSampleApi } from '../../src/sample-api/server.js';
import { judge } from '../language/doubts/verdict.js';
import { evaluateText } from '../language/evaluating.js';
import { run } from '../support/run.js';

const read = (page) => readFileSync(new URL(`../../docs/${page}`, import.meta.url), 'utf8');

/** The rows of the table that starts with these headings. A cell that is code loses its backticks. */
function readTable(page, ...headings) {
  const tables = read(page).match(/(?:^\|.*\n)+/gm);
  const parseRow = (row) =>
    row
      .split(/(?<!\\)\|/)
      .slice(1, -1)
      .map((cell) =>
        cell
          .trim()
          .replace(/^`(.*)`$/, '$1')
          .replaceAll('\\|', '|'),
      );
  return tables
    .map((table) => table.trimEnd().split('\n').map(parseRow))
    .filter(([header]) => header.join() === headings.join())
    .flatMap((rows) => rows.slice(2));
}

describe('verdicts.md', () => {
  const body = JSON.parse(/```json([^]*?)```/.exec(read('verdicts.md'))[1]);
  const headers = toHeaderMap([
    ['X-Remaining', '0'],
    ['X-Took', '1000'],
  ]);
  const verdictOf = async (assertion) => (await judge(assertion, { body, headers })).verdict;

  test.each(readTable('verdicts.md', 'Fails', 'Because', 'Write'))('%s fails', async (assertion, _, instead) => {
    expect([await verdictOf(assertion), await verdictOf(instead)]).toEqual(['fails', 'passes']);
  });

  test.each(readTable('verdicts.md', 'Warns', 'Because', 'On purpose'))('%s warns', async (assertion, _, instead) => {
    expect([await verdictOf(assertion), await verdictOf(instead)]).toEqual(['warns', 'passes']);
  });
});

describe('functions.md', () => {
  const rows = readTable('functions.md', 'Function', 'Gives', 'Example', 'Result');
  const readExample = (path) => readFileSync(new URL(`../../examples/${path}`, import.meta.url), 'utf8');

  test('every function has an example that calls it', () => {
    const shown = rows.filter(([signature, , example]) => example.includes(signature.replace(/\(.*/, '(')));
    expect(shown.map(([signature]) => signature.replace(/\(.*/, '')).sort()).toEqual([...FUNCTIONS.keys()].sort());
  });

  // A real run, because some functions read a file or another task.
  test('every example gives its result', async () => {
    const [, items] = /`items` is `(.*?)`/.exec(read('functions.md'));
    const [, posted] = /has posted `(.*?)`/.exec(read('functions.md'));
    const auth = { bearer: '{{ login.token }}' };
    const create = { id: 'create', method: 'post', url: '/people', auth, json: `{{ ${posted} }}` };
    const examples = rows.map(([signature, , example, result]) => ({
      id: signature,
      let: { items: `{{ ${items} }}`, actual: `{{ ${example} }}` },
      pipeline: `assert(to_json(actual) == to_json(${result}))`,
    }));
    const suite = { imports: ['_login.yaml'], vars: { email: 'ada' }, tasks: [create, ...examples] };
    const files = {
      'pipelines/functions.yaml': JSON.stringify(suite, null, 2),
      'pipelines/_login.yaml': readExample('_login.yaml'),
      'pipelines/_data/person.json': readExample('_data/person.json'),
    };
    const api = await startSampleApi(0);
    const { faults, statuses } = await run(files, { baseUrl: api.url }).finally(api.close);
    expect(faults).toEqual([]);
    expect(rows.filter(([signature]) => statuses[signature] !== 'passed')).toEqual([]);
  });
});

test.each(readTable('functions.md', 'To get', 'Example', 'Result'))(
  '%s: %s is %s',
  async (_goal, expression, result) => {
    expect(await evaluateText(`to_json(${expression})`)).toBe(await evaluateText(`to_json(${result})`));
  },
);
