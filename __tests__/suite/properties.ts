// Run with fixed seeds by the tests, and with fresh ones by `npm run fuzz`.
import assert from 'node:assert/strict';
import { cpSync, readdirSync, readFileSync, unlinkSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect } from 'node:util';
import fc from 'fast-check';
import { stringify } from 'yaml';
import { PROTOCOLS } from '../../src/protocols/index.js';
import { loadSuite } from '../../src/suite/load-suite.js';
import { keysByType, TASK_KEYS } from '../../src/suite/tasks/keys.js';
import { parseFullYaml } from '../../src/suite/yaml/full-parser.js';
import { tryParseQuickYaml } from '../../src/suite/yaml/quick/parse.js';
import { snippetOf, textAt } from '../language/evaluating.js';
import { assertLocated, expressionText } from '../language/properties.js';
import { applyEdits, edits, withEdits, words, yamlText } from './yaml-arbitraries.js';

export const EXAMPLES = fileURLToPath(new URL('../../examples', import.meta.url));
const names = readdirSync(EXAMPLES, { recursive: true })
  .filter((name) => /\.(yaml|j2|json|csv)$/.test(name) && !name.includes('pipeproof-report'))
  .sort();
const texts = new Map(names.map((name) => [name, readFileSync(join(EXAMPLES, name), 'utf8')]));
const isPipeline = (name) => !name.startsWith('_') && name !== 'pipeproof.yaml';

const id = words('a b c d');
const step = fc.oneof(
  fc
    .tuple(id, fc.constantFrom('', '1', '$1', 'a.body', 'x=1', 'expect=404', 'expect={body: b.x}'))
    .map(([task, args]) => `${task}(${args})`),
  fc.constantFrom('assert(a.status == 200)', 'sleep(0)', '[a.x] * [b($1)]', 'c() as e', 'a() if e is defined'),
);
const steps = fc
  .tuple(fc.array(step, { minLength: 1, maxLength: 3 }), words('>> &'))
  .map(([all, joint]) => all.join(` ${joint} `));
const keys = [TASK_KEYS, ...keysByType(PROTOCOLS).values()].flatMap(Object.keys);
const inner = words(
  'status body assert schema rules headers bearer basic attempts query file send receive x name type',
);
const { value } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc.oneof(
      id,
      steps,
      fc.constantFrom(null, true, false, 0, 1, -1, 1.5, NaN, '', '/', '$.x', 'http', 'sse', 'websocket', 'pipeline'),
    ),
    fc
      .oneof(expressionText, words('a.x b.body e.status case.x x vars.a vars secrets.A pipeline_context.x'))
      .map((text) => `{{ ${text} }}`),
    fc.array(tie('value'), { maxLength: 2 }),
    fc.dictionary(inner, tie('value'), { maxKeys: 2 }),
  ),
}));
const extras = (key) => fc.dictionary(key, value, { maxKeys: 2 });
const work = fc.oneof(
  fc.record({ url: fc.constantFrom('/', '/{{ a.body }}', '/{{ x }}', '/!{{1}}') }),
  fc.record({ pipeline: steps, finally: steps }, { requiredKeys: ['pipeline'] }),
);
const document = fc
  .tuple(
    fc.array(fc.tuple(work, extras(fc.constantFrom(...keys))), { maxLength: 4 }),
    fc.record(
      { setup: steps, teardown: steps, vars: extras(id), defaults: extras(fc.constantFrom(...keys)) },
      { requiredKeys: [] },
    ),
  )
  .map(([tasks, top]) =>
    stringify({ ...top, tasks: tasks.map(([main, more], index) => ({ id: 'abcd'[index], ...main, ...more })) }),
  );

async function assertLoads(request) {
  const { suite, diagnostics } = await loadSuite({ variables: {}, reporterNames: [], ...request });
  assert.equal(
    suite === undefined,
    diagnostics.some(({ severity }) => severity === 'error'),
  );
  // These are about the run, or about a file as a whole.
  for (const diagnostic of diagnostics)
    if (!['no-tests', 'encoding'].includes(diagnostic.code)) assertLocated(diagnostic);
}

function describeNode(node) {
  const place = ({ start, end }) => `${start}-${end}`;
  if (node.kind === 'list') return [place(node.span), node.items.map(describeNode)];
  if (node.kind === 'map') {
    const entries = [...node.entries].map(([name, { key, value }]) => [name, describeNode(key), describeNode(value)]);
    return [place(node.span), 'map', entries];
  }
  const { text, span } = node.snippet;
  return [place(node.span), inspect(node.value, { maxStringLength: null }), text, place(span(0, text.length))];
}

/** Compares types, signs of zero, the order of keys and spans too. Returns whether the quick parser took the text. */
export function assertParsersAgree(text) {
  const quick = tryParseQuickYaml(snippetOf(text));
  if (quick === undefined) return false;
  const full = parseFullYaml(snippetOf(text), true);
  assert.equal(JSON.stringify(describeNode(quick)), JSON.stringify(describeNode(full)));
  return true;
}

const dataText = fc.oneof({ arbitrary: yamlText, weight: 3 }, withEdits(fc.constantFrom(...texts.values())));

const scalarText = fc.array(
  fc.oneof(words('a b é 🙂 \' " \\ # : \x07'), fc.constantFrom(' ', '\n', '\t', 'a long word')),
  { minLength: 1, maxLength: 20 },
);
const style = words('PLAIN QUOTE_SINGLE QUOTE_DOUBLE BLOCK_FOLDED BLOCK_LITERAL');

/** Quicker than overwriting, which makes ext4 flush the file to disk. */
function replaceFile(path, text) {
  unlinkSync(path);
  writeFileSync(path, text);
}

/** `folder` is an empty one, which gets a copy of the examples to change. */
export function propertiesIn(folder) {
  cpSync(EXAMPLES, folder, { recursive: true });
  return {
    'any change to an example gives a suite or located errors': fc.asyncProperty(
      fc.constantFrom(...names),
      edits,
      async (name, changes) => {
        const user = names.find(
          (other) => isPipeline(other) && (other === name || texts.get(other).includes(basename(name))),
        );
        replaceFile(join(folder, name), applyEdits(texts.get(name), changes));
        try {
          await assertLoads({ cwd: folder, paths: [user ?? 'people.yaml'] });
        } finally {
          replaceFile(join(folder, name), texts.get(name));
        }
      },
    ),
    'any values under the known keys give a suite or located errors': fc.asyncProperty(document, (yaml) =>
      assertLoads({ cwd: join(folder, '_data'), yaml, baseUrl: 'http://127.0.0.1:1' }),
    ),
    'the quick YAML reader gives what the full parser gives, or nothing': fc.asyncProperty(dataText, async (text) => {
      assertParsersAgree(text);
    }),
    'a word in a YAML scalar of any style leads back to where it was written': fc.asyncProperty(
      scalarText,
      scalarText,
      style,
      async (before, after, defaultStringType) => {
        const text = stringify(
          { k: [...before, 'WORD', ...after].join('') },
          { defaultStringType, defaultKeyType: 'PLAIN', lineWidth: 30 },
        );
        const { snippet } = parseFullYaml(snippetOf(text), false).entries.get('k').value;
        const start = snippet.text.indexOf('WORD');
        // The writer may fold a line in the middle of the word.
        assert.equal(textAt(snippet.span(start, start + 4)).replace(/\\\n */, ''), 'WORD');
      },
    ),
  };
}
