import { expectation, implicitChecks } from '../../checks/expectation.js';
import { UserError } from '../../language/errors.js';
import { asMapNode, readFields, reporting, type Fields, type Read } from '../../language/fields/field.js';
import { childOf, isEmpty, type MapNode, type Node } from '../../language/fields/node.js';
import { asScalar, choice } from '../../language/fields/scalars.js';
import { dataOf } from '../../language/fields/templated.js';
import type { Span } from '../../language/source.js';
import { didYouMean } from '../../language/suggest.js';
import type { Expression } from '../../language/syntax/tree.js';
import type { ValueMap } from '../../language/value.js';
import { asMap } from '../../language/convert.js';
import type { ProtocolTable } from '../../protocols/index.js';
import type { Protocol } from '../../protocols/protocol.js';
import type { Context } from '../loading.js';
import type { Extraction, PipelineWork, RequestWork } from '../model.js';
import type { Environment } from '../settings/environment.js';
import type { Defaults } from './defaults.js';
import type { Draft } from './draft.js';
import { ownNames, readExtractions } from './extraction.js';
import { PIPELINE_KEYS, TASK_KEYS } from './keys.js';

export interface TaskSetting {
  protocols: ProtocolTable;
  keysByType: ReadonlyMap<string, Fields>;
  environment: Environment;
  defaults: Defaults;
  vars: ValueMap;
  isImported: boolean;
}

const SYNONYMS = [
  ['single', 'is_singleton'],
  ['extract', 'json_extractor_props'],
] as const;

export async function readTask(node: Node, setting: TaskSetting, outer: Context): Promise<Draft> {
  const context = outer.apart();
  const errorsBefore = context.diagnostics.length;
  const own = asMapNode(node, 'a task, which is a map with an "id"');
  const idNode = childOf(own, 'id');
  if (!idNode) context.report('missing-key', 'this task needs an "id"', own.span);
  const id = idNode ? asScalar(idNode, 'an id').snippet.text : '';
  const span = idNode?.span ?? own.span;
  const typeNode = childOf(own, 'type');
  const type = typeNode
    ? await choice([...setting.keysByType.keys()]).read(typeNode, context)
    : own.entries.has('pipeline')
      ? 'pipeline'
      : 'http';
  const protocol = setting.protocols.get(type);
  const typeKeys = setting.keysByType.get(type)!;
  const map = protocol ? setting.defaults.apply(own, id, typeKeys) : own;
  for (const [first, second] of SYNONYMS) {
    const repeated = own.entries.has(first) && own.entries.get(second);
    if (repeated)
      context.report('conflicting-keys', `"${second}" means the same as "${first}"; keep one`, repeated.key.span);
  }
  const required = protocol?.required ?? ['pipeline'];
  const strangers = [...own.entries.keys()].filter(
    (key) => !Object.hasOwn(TASK_KEYS, key) && !Object.hasOwn(typeKeys, key),
  );
  for (const key of required) {
    // A misspelt key is reported as that.
    const isMisspelt = strangers.some((stranger) => didYouMean(stranger, [key, 'pipeline']) !== '');
    if (!map.entries.has(key) && !isMisspelt) context.report('missing-key', `this task needs "${key}"`, span);
  }

  const later = outer.apart();
  const lateAssert = { ...PIPELINE_KEYS.assert, read: (value: Node) => PIPELINE_KEYS.assert.read(value, later) };
  const fields = { ...typeKeys, ...TASK_KEYS, ...(!protocol && { assert: lateAssert }) };
  const keys = await readFields(fields, map, context, (key) => misplaced(key, type, setting.keysByType));
  const extract = await readExtractions(
    keys.extract ?? keys.json_extractor_props,
    keys.secret ?? [],
    protocol !== undefined,
    protocol ? context : later,
  );
  const config = Object.fromEntries(
    Object.entries(keys).filter(([key]) => protocol && Object.hasOwn(protocol.keys, key)),
  );
  const pipelineKeys = keys as Read<typeof PIPELINE_KEYS>;
  const work = protocol
    ? await requestWork(protocol, config, { own, map, span, extract }, context)
    : await pipelineWork(pipelineKeys, span, setting, context);

  const params = keys.params ?? [];
  const positions = [...context.reads, ...later.reads].map(({ name }) => Number(/^!\{\{(\d+)/.exec(name)?.[1] ?? 0));
  const arity = positions.reduce((most, position) => Math.max(most, position), params.length);
  const { name = id, description, when, retry } = keys;
  return {
    task: { id, name, description, span, params, arity, vars: setting.vars, when, retry, extract, work },
    single: keys.single ?? keys.is_singleton,
    isImported: setting.isImported,
    isBroken: context.diagnostics.slice(errorsBefore).some(({ severity }) => severity === 'error'),
    tags: keys.tags ?? [],
    needs: keys.needs ?? [],
    cases: keys.cases,
    pipeline: protocol ? undefined : pipelineKeys.pipeline,
    finally: protocol ? undefined : pipelineKeys.finally,
    reads: context.reads,
    laterReads: later.reads,
  };
}

const CHECK_KEYS = ['status', 'schema', 'assert', 'rules', 'xsd', 'max_duration'];

function misplaced(key: string, type: string, keysByType: TaskSetting['keysByType']): string | undefined {
  if (type !== 'pipeline' && CHECK_KEYS.includes(key)) return '; it belongs under "expect"';
  const [owner] = [...keysByType].find(([, keys]) => Object.hasOwn(keys, key)) ?? [];
  return owner && `; it belongs to a task of type ${owner}, and this one is ${type}`;
}

async function requestWork(
  protocol: Protocol,
  config: Read<Fields>,
  { own, map, span, extract }: { own: MapNode; map: MapNode; span: Span; extract: readonly Extraction[] },
  context: Context,
): Promise<RequestWork> {
  const prepare = await reporting(context, { span }, () => protocol.compile(config, own, context));
  const place = childOf(own, protocol.required[0] ?? '')?.span ?? span;
  const given = childOf(map, 'expect');
  const inner = context.within(ownNames(extract.map(({ name }) => name)));
  const expect = given && (await reporting(context, given, () => readExpect(given, map, place, inner)));
  return { kind: 'request', prepare: prepare!, expect: expect ?? implicitChecks(place), span: place };
}

function readExpect(
  node: Node,
  task: MapNode,
  place: Span,
  context: Context,
): ReturnType<ReturnType<typeof expectation>['read']> {
  // Most likely its checks slipped out to the wrong indentation.
  if (isEmpty(node))
    throw new UserError(
      'invalid-value',
      '"expect" is empty; for no checks, write {}',
      task.entries.get('expect')!.key.span,
    );
  return expectation(place).read(node, context);
}

async function pipelineWork(
  keys: Read<typeof PIPELINE_KEYS>,
  span: Span,
  { environment, vars }: TaskSetting,
  context: Context,
): Promise<PipelineWork> {
  const node = keys.pipeline_context;
  const scope = environment.loadScope(vars, context.loading.functions);
  const values =
    node &&
    (await reporting(context, node, async () =>
      asMap((await (await dataOf(node, context.apart())).render(scope)) ?? {}),
    ));
  const { assert: assertions = [], concurrency, http_rps_limit: perSecond, allow_empty: allowEmpty = false } = keys;
  return {
    kind: 'pipeline',
    steps: { kind: 'sequence', steps: [], span },
    assertions,
    context: values ?? {},
    concurrency,
    perSecond,
    allowEmpty,
  };
}

/** `setup` or `teardown`, as a pipeline task of that name. */
export function hookDraft(id: string, pipeline: Expression, span: Span, vars: ValueMap): Draft {
  const work: PipelineWork = {
    kind: 'pipeline',
    steps: { kind: 'sequence', steps: [], span },
    assertions: [],
    context: {},
    allowEmpty: true,
  };
  const task = { id, name: id, span, params: [], arity: 0, vars, extract: [], work };
  return {
    task,
    single: false,
    isImported: false,
    isBroken: false,
    tags: [],
    needs: [],
    pipeline,
    reads: [],
    laterReads: [],
  };
}
