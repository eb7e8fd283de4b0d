import { EXPECT_KEYS } from '../../checks/expectation.js';
import {
  asMapNode,
  catchAndReport,
  readFields,
  type Fields,
  type FieldValues,
} from '../../fields/field.js';
import { childOf, type MapNode, type Node } from '../../fields/node.js';
import { choice } from '../../fields/scalars.js';
import { isKeyMissing, withCorrectedKeys } from '../../fields/spelling.js';
import type { ValueMap } from '../../language/value.js';
import type { ProtocolTable } from '../../protocols/index.js';
import type { NameRead } from '../analysis/name-read.js';
import type { CompileContext } from '../compile-context.js';
import type { Parameter } from '../model.js';
import type { Environment } from '../settings/environment.js';
import { CONTROL_KEYS, pickControlValues } from './control-keys.js';
import { warnAboutCutKeys } from './warn-accidental-comments.js';
import type { Defaults } from './defaults.js';
import { createBlankDraft, type TaskDraft } from './draft.js';
import { readExtractions } from './extraction.js';
import { warnAboutForeignPlaceholders } from './foreign-placeholders.js';
import { PIPELINE_KEYS, TASK_KEYS } from './keys.js';
import { readLetValues } from './let.js';
import { listNonFixLines } from './non-fix-lines.js';
import { buildPipelineWork } from './pipeline-work.js';
import { readRepeat } from './repeat.js';
import { buildRequestWork, findPlainMethod } from './request-work.js';
import { warnAboutSelfComparisons } from './self-comparisons.js';

export interface TaskTypes {
  protocols: ProtocolTable;
  keysByType: ReadonlyMap<string, Fields>;
}

interface TaskSettings extends TaskTypes {
  environment: Environment;
  defaults: Defaults;
  vars: ValueMap;
  isImported: boolean;
}

/** Those whose absence causes other messages. A typo in any other key of a request causes none. */
const CORRECTABLE_KEYS = [...Object.keys({ ...TASK_KEYS, ...CONTROL_KEYS }), 'method', 'base_url'];

const SYNONYMS = [
  ['single', 'is_singleton'],
  ['extract', 'json_extractor_props'],
] as const;

/** Returns a draft even for a task with errors, so that the calls to it are not errors too. */
export async function readTask(
  node: Node,
  settings: TaskSettings,
  fileContext: CompileContext,
): Promise<TaskDraft> {
  const { protocols, keysByType, defaults, vars, isImported } = settings;
  const context = fileContext.withOwnReads();
  // A pipeline's `assert` and `extract` run after its steps, and may use their results.
  const afterStepsContext = fileContext.withOwnReads();
  const diagnosticsBefore = context.diagnostics.length;
  const lookalikesBefore = context.lookalikes.length;

  const original = asMapNode(node, 'a task, which is a map with an "id"');
  const type = await readTaskType(original, keysByType, context);
  const typeKeys = keysByType.get(type ?? '');
  const { fields, knownKeys } = context.once(`keys ${type}`, () => {
    const allFields = { ...CONTROL_KEYS, ...typeKeys, ...TASK_KEYS };
    return { fields: allFields, knownKeys: Object.keys(allFields) };
  });
  const correctable = type === 'pipeline' ? knownKeys : CORRECTABLE_KEYS;
  const ownMap = withCorrectedKeys(original, knownKeys, correctable);
  const idNode = childOf(ownMap, 'id');
  const id = idNode?.kind === 'scalar' ? idNode.snippet.text : '';
  const span = idNode?.span ?? ownMap.span;
  if (type === undefined || !typeKeys) {
    return { ...createBlankDraft(id, id, span, vars), isImported, isBroken: true };
  }

  const protocol = protocols.get(type);
  const mergedMap = protocol ? defaults.apply(ownMap, id, type, typeKeys, context) : ownMap;
  for (const key of ['id', ...(protocol?.required ?? ['pipeline'])]) {
    if (isKeyMissing(mergedMap, key, knownKeys)) {
      context.report('missing-key', `this task needs "${key}"`, span);
    }
  }
  for (const line of listNonFixLines(ownMap, type, knownKeys)) context.shared.nonFixLines.add(line);
  checkSynonyms(mergedMap, context);
  warnAboutCutKeys(mergedMap, context);

  const taskFields = protocol ? fields : { ...fields, assert: bindAssertField(afterStepsContext) };
  const keys = await readFields(taskFields, mergedMap, context, (key) =>
    findMisplacedKeyHint(key, type, keysByType),
  );
  const { name = id, description, params = [], when, retry } = keys;
  const control = pickControlValues(keys, typeKeys);
  const extractNode = keys.extract ?? keys.json_extractor_props;
  const secrets = keys.secret ?? [];
  const hasResponse = protocol !== undefined;
  const otherKeys = { map: ownMap, params, extract: extractNode, secrets, hasResponse };
  const letValues = control.let ? await readLetValues(control.let, otherKeys, context) : [];
  const extract = await readExtractions(
    extractNode,
    secrets.filter(({ value }) => !letValues.some((other) => other.name === value)),
    hasResponse,
    protocol ? context : afterStepsContext,
  );
  const pipelineKeys = (protocol ? {} : keys) as FieldValues<typeof PIPELINE_KEYS>;
  const work = protocol
    ? await buildRequestWork(protocol, keys, { ownMap, mergedMap, span, params, extract }, context)
    : await buildPipelineWork(pipelineKeys, span, settings, context);
  const repeatContext = fileContext.withOwnReads();
  const repeatNode = control.repeat;
  const repeat =
    repeatNode &&
    (await catchAndReport(context, repeatNode, () =>
      readRepeat(repeatNode, { id, params, extract, work }, repeatContext),
    ));
  const allReads = [...context.reads, ...afterStepsContext.reads, ...repeatContext.reads];
  if (protocol) {
    warnAboutForeignPlaceholders(mergedMap, { params, vars }, context);
    warnAboutSelfComparisons(mergedMap, params, context);
  }
  const arity = countArguments(params, allReads);
  const { todo } = control;
  const skipsOpenApi = control.openapi === false;
  return {
    task: {
      id,
      name,
      description,
      span,
      params,
      arity,
      vars,
      when,
      letValues,
      retry,
      repeat,
      todo,
      skipsOpenApi,
      extract,
      work,
    },
    wholeSpan: ownMap.span,
    plainMethod: type === 'http' ? findPlainMethod(mergedMap) : undefined,
    single: keys.single ?? keys.is_singleton,
    isImported,
    isBroken: context.hasErrors(diagnosticsBefore),
    hasOwnExpect: ownMap.entries.has('expect'),
    tags: keys.tags ?? [],
    needs: keys.needs ?? [],
    after: control.after ?? [],
    hasRepeatKey: repeatNode !== undefined,
    cases: keys.cases,
    pipeline: pipelineKeys.pipeline,
    finally: pipelineKeys.finally,
    reads: context.reads,
    laterReads: afterStepsContext.reads,
    repeatReads: repeatContext.reads,
    lookalikes: context.lookalikes.splice(lookalikesBefore),
  };
}

/** The `assert` field, with its reads recorded in `context`. */
function bindAssertField(context: CompileContext): typeof PIPELINE_KEYS.assert {
  return { ...PIPELINE_KEYS.assert, read: (node) => PIPELINE_KEYS.assert.read(node, context) };
}

/** The number of parameters, or the highest n of a `!{{n}}` if that is more. */
function countArguments(params: readonly Parameter[], reads: readonly NameRead[]): number {
  let count = params.length;
  for (const { name } of reads) {
    const match = /^!\{\{(\d+)\}\}$/.exec(name);
    if (match) count = Math.max(count, Number(match[1]));
  }
  return count;
}

async function readTaskType(
  task: MapNode,
  keysByType: TaskTypes['keysByType'],
  context: CompileContext,
): Promise<string | undefined> {
  const node = childOf(task, 'type');
  if (node) {
    const typeField = choice([...keysByType.keys()]);
    return catchAndReport(context, node, () => typeField.read(node, context));
  }
  if (task.entries.has('pipeline')) return 'pipeline';
  const hasMisspeltPipeline =
    !task.entries.has('url') && !isKeyMissing(task, 'pipeline', ['pipeline']);
  return hasMisspeltPipeline ? 'pipeline' : 'http';
}

function checkSynonyms({ entries }: MapNode, context: CompileContext): void {
  for (const [name, synonym] of SYNONYMS) {
    const duplicate = entries.get(synonym);
    if (!duplicate || !entries.has(name)) continue;
    const message = `"${synonym}" means the same as "${name}"; keep one`;
    context.report('conflicting-keys', message, duplicate.key.span);
  }
}

function findMisplacedKeyHint(
  key: string,
  type: string,
  keysByType: TaskTypes['keysByType'],
): string | undefined {
  const isRequestKey = Object.hasOwn(keysByType.get('http') ?? {}, key);
  if (type !== 'pipeline' && EXPECT_KEYS.includes(key) && !isRequestKey) {
    return '; it belongs under "expect"';
  }
  for (const [otherType, keys] of keysByType) {
    if (Object.hasOwn(keys, key)) {
      return `; it belongs to a task of type ${otherType}, and this one is ${type}`;
    }
  }
  return undefined;
}
