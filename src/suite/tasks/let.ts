import { catchAndReport, entriesOf } from '../../fields/field.js';
import { warnAboutCutValues } from '../../fields/lossy-scalars.js';
import { childOf, type MapNode, type Node } from '../../fields/node.js';
import type { Located } from '../../fields/scalars.js';
import { readTemplatedValue } from '../../fields/templated.js';
import { isName } from '../../language/syntax/lexer.js';
import type { NameRead } from '../analysis/name-read.js';
import type { CompileContext } from '../compile-context.js';
import { CORE_STEP_FIELDS, type LetValue, type Parameter } from '../model.js';
import { isInside } from '../spans.js';
import { failedToCompile } from './draft.js';
import { GLOBAL_NAMES } from './keys.js';
import { noteMissingBraces } from './missing-braces.js';

interface OtherKeys {
  map: MapNode;
  params: readonly Parameter[];
  extract: Node | undefined;
  secrets: readonly Located<string>[];
  hasResponse: boolean;
}

/** Reads `let`. `context` has the reads of the task's other keys so far. */
export async function readLetValues(
  node: Node,
  others: OtherKeys,
  context: CompileContext,
): Promise<LetValue[]> {
  warnAboutCutValues(node, context);
  noteMissingBraces(node, [], context);
  const entries = entriesOf(node);
  const pendingNames = new Set(entries.keys());

  function rejectEarlyReads(reads: readonly NameRead[], rule: string): void {
    for (const { name, span } of reads) {
      if (!pendingNames.has(name) || others.params.some((other) => other.name === name)) continue;
      context.report('unknown-name', `"${name}" has no value yet; ${rule}`, span);
    }
  }
  const paramsSpan = childOf(others.map, 'params')?.span;
  const defaultReads = context.reads.filter(({ span }) => paramsSpan && isInside(span, paramsSpan));
  rejectEarlyReads(defaultReads, 'the defaults of parameters come before "let"');

  const values: LetValue[] = [];
  for (const [name, { key, value }] of entries) {
    const conflict = describeConflict(name, others);
    if (conflict) context.report('conflicting-keys', `"${name}" ${conflict}; rename it`, key.span);

    const readsBefore = context.reads.length;
    const template = await catchAndReport(context, value, () => readTemplatedValue(value, context));
    rejectEarlyReads(context.reads.slice(readsBefore), 'a value in "let" sees those above it');
    pendingNames.delete(name);

    const constant = template?.constant;
    if (constant !== undefined) context.shared.namedValues.push({ [name]: constant });
    const secret = others.secrets.some((other) => other.value === name);
    values.push({
      name,
      secret,
      span: value.span,
      node: value,
      render: template?.render ?? failedToCompile,
    });
  }
  return values;
}

function describeConflict(name: string, others: OtherKeys): string | undefined {
  if (!isName(name)) return 'is not a name that an expression can read';
  if (GLOBAL_NAMES.includes(name)) return 'is reserved';
  if (others.params.some((parameter) => parameter.name === name)) return 'is a parameter too';
  if (entriesOf(others.extract).has(name)) return 'is in "extract" too';
  const isField = others.hasResponse && CORE_STEP_FIELDS.includes(name);
  return isField ? 'is a field of the response' : undefined;
}
