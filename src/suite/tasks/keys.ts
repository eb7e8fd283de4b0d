import { assertions } from '../../checks/assert.js';
import { buildExpectSchema } from '../../checks/expectation.js';
import {
  listOf,
  mapField,
  orEmpty,
  record,
  withDescription,
  type Field,
  type Fields,
} from '../../fields/field.js';
import { toItems, unexpectedValue, type Node } from '../../fields/node.js';
import {
  asScalar,
  atLeast,
  deferredMap,
  deferredNode,
  duration,
  flag,
  located,
  text,
  type Located,
} from '../../fields/scalars.js';
import { condition, readTemplatedValue } from '../../fields/templated.js';
import { UserError } from '../../language/errors.js';
import { isName } from '../../language/syntax/lexer.js';
import { parse } from '../../language/syntax/parser.js';
import type { Expression } from '../../language/syntax/tree.js';
import { sessionField } from '../../protocols/http/request/session-field.js';
import type { ProtocolTable } from '../../protocols/index.js';
import type { Parameter, Retry } from '../model.js';
import { INHERIT_KEY } from './inherit-expect.js';

export const GLOBAL_NAMES = ['vars', 'env', 'secrets', 'case', 'pipeline_context'];

export const optionalText = orEmpty<string | undefined>(text, undefined);

const id = mapField(text, (value, node) => {
  if (value.trim() === '') throw unexpectedValue('an id', node);
  return value;
});

/** --tags splits at commas, so a tag with one could never be chosen. */
export const tags = listOf(
  mapField(text, (tag, { span }): Located<string> => {
    if (!tag.includes(',')) return { value: tag, span };
    throw new UserError('invalid-value', `a tag cannot hold a comma; for several, write [${tag}]`);
  }),
);

const params: Field<Parameter[]> = {
  schema: { type: ['array', 'object', 'string'] },
  async read(node, context) {
    const parameters: Parameter[] = [];
    for (const { key, value } of toItems(node).flatMap(listParameterNodes)) {
      const name = asScalar(key, 'a name').snippet.text;
      if (!isName(name) || name === 'expect' || GLOBAL_NAMES.includes(name)) {
        throw unexpectedValue('a name that is not reserved', key);
      }
      if (parameters.some((other) => other.name === name)) {
        throw new UserError('invalid-value', `"${name}" is a parameter twice`, key.span);
      }
      const defaultValue = value && (await readTemplatedValue(value, context));
      parameters.push({ name, span: key.span, fallback: defaultValue?.render });
    }
    return parameters;
  },
};

/** An item of `params` is a bare name, or a map of names to their defaults. */
function listParameterNodes(item: Node): { key: Node; value?: Node }[] {
  return item.kind === 'map' ? [...item.entries.values()] : [{ key: item }];
}

const attempts = atLeast(1);
const retryKeys = record(
  {
    attempts: withDescription('How many times to try, the first included.', attempts),
    delay: withDescription('The wait before the second attempt. Default: 1s.', duration),
    backoff: withDescription(
      'What each wait is multiplied by to give the next. Default: 1.',
      atLeast(1, 'number'),
    ),
  },
  ['attempts'],
);

const retry: Field<Retry> = {
  schema: { anyOf: [attempts.schema, retryKeys.schema] },
  async read(node, context) {
    const options =
      node.kind === 'map'
        ? await retryKeys.read(node, context)
        : { attempts: await attempts.read(node, context) };
    return {
      attempts: options.attempts ?? 1,
      delay: options.delay ?? 1000,
      backoff: options.backoff ?? 1,
    };
  },
};

const extract = deferredMap({ type: ['object', 'null'], additionalProperties: { type: 'string' } });

export const TASK_KEYS = {
  id: withDescription('Unique in the file. To be called, it must be a name.', id),
  name: withDescription('What reports call it. Default: the id.', optionalText),
  description: withDescription('Shown in reports.', optionalText),
  tags: withDescription('For --tags and --exclude-tags.', tags),
  type: withDescription('Default: `pipeline` if that key is there, else `http`.', text),
  single: withDescription('Whether it runs on its own as a test.', flag),
  is_singleton: withDescription('The same as `single`.', flag),
  params: withDescription('Names of arguments: a list, a map of defaults, or a mix.', params),
  needs: withDescription(
    'Tests that must pass first, beyond those that it reads.',
    listOf(located(text)),
  ),
  when: withDescription('An expression; false skips the task.', condition),
  cases: withDescription(
    'A list of maps, or a .csv, .json or .yaml file: one test a row.',
    deferredNode({ type: ['array', 'string'] }),
  ),
  extract: withDescription('Name → JSONPath, or name → "{{ expression }}".', extract),
  json_extractor_props: withDescription('The same as `extract`.', extract),
  secret: withDescription(
    'Names in `extract` or `let` whose values are masked.',
    listOf(located(text)),
  ),
  retry: withDescription(
    'Repeat the step until its checks hold: a number of attempts, or a map.',
    retry,
  ),
} satisfies Fields;

export const pipeline: Field<Expression> = {
  schema: { type: 'string' },
  read(node) {
    if (node.kind === 'list') {
      throw unexpectedValue('steps joined by ">>" (in quotes, if they start with "[")', node);
    }
    return parse(asScalar(node, 'a pipeline').snippet);
  },
};

export const PIPELINE_KEYS = {
  pipeline: withDescription('The steps, such as `login() >> list()`.', pipeline),
  assert: withDescription('Expressions that must give true at the end.', assertions),
  finally: withDescription('Steps that run whatever happened.', pipeline),
  pipeline_context: withDescription('Values, read as `pipeline_context.key`.', deferredMap()),
  concurrency: withDescription(
    'The most requests in flight in the whole pipeline. Default: 16.',
    atLeast(1),
  ),
  http_rps_limit: withDescription(
    'At most this many requests in flight, and this many started a second. 0 is no limit.',
    orEmpty(atLeast(0), 0),
  ),
  allow_empty: withDescription('Lets a fan-out have no combinations.', flag),
  session: withDescription('The cookie jar of the steps that name none themselves.', sessionField),
  fetch_strategy: withDescription('Accepted, with no effect.', optionalText),
} satisfies Fields;

const EXPECT_KEY = withDescription(
  'The checks on the response.',
  deferredNode(buildExpectSchema({ inherit: INHERIT_KEY })),
);

/** The keys of each type of task, beyond those that all have. */
export function keysByType(protocols: ProtocolTable): Map<string, Fields> {
  const byType = new Map<string, Fields>();
  for (const [type, { keys }] of protocols) byType.set(type, { ...keys, expect: EXPECT_KEY });
  byType.set('pipeline', PIPELINE_KEYS);
  return byType;
}

/** The keys of every kind of request, which are those that `defaults` may have. */
export function requestKeys(protocols: ProtocolTable): Fields {
  const entries = [...protocols.values()].flatMap(({ keys }) => Object.entries(keys));
  const byName = new Map<string, Field<unknown>>();
  for (const [name, field] of entries) {
    // Two protocols may have different keys of one name, and a default may be for either.
    const other = byName.get(name) ?? field;
    const isSame = other.read === field.read;
    byName.set(
      name,
      isSame ? other : { ...other, schema: { anyOf: [other.schema, field.schema] } },
    );
  }
  return { ...Object.fromEntries(byName), expect: EXPECT_KEY };
}
