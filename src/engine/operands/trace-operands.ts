import type { Finding } from '../../checks/check.js';
import { Namespace } from '../../language/evaluation/scope.js';
import { childPath } from '../../language/preview.js';
import { childrenOf, type Expression } from '../../language/syntax/tree.js';
import type { OperandSource } from '../../results/model.js';
import { getStatus } from '../../results/status.js';
import { CORE_STEP_FIELDS, type Task } from '../../suite/model.js';
import type { ExecutionContext } from '../execution-context.js';
import type { Operands, StepReport } from '../recording/raw-step.js';
import { findDefinition, findPipelineAt, type PlacedRead } from './definitions.js';
import { findOrigins, listBodyReads, type BranchHint, type Origin } from './origins.js';
import { ANY_ITEM, contains, listReads, parseSpan, type Key, type Read } from './reads.js';

/** For each operand, so that a fan-out leaves room for the others. */
const MAX_SOURCES = 3;
const MAX_OPERANDS = 10;
const MAX_DEFINITION_DEPTH = 10;
const MAX_EXPRESSION_LENGTH = 200;

/** How the failure of `all` or `any` names the item that decided it. */
const DECIDING_ITEM = /^\S+ is \S+\[(\d+)\]: /m;

/**
 * Notes in a step's report where the operands of its failed findings came from. `requestTask` is the step's
 * task if it is a request. Nothing is evaluated again.
 */
export function traceOperands(
  report: StepReport,
  context: ExecutionContext,
  requestTask?: Task,
): void {
  for (const finding of report.findings) {
    if (finding.passed) continue;
    const isUnsent = finding.kind === 'request' && !report.prepared;
    const reads = isUnsent ? listFailedRead(finding) : listAssertedReads(finding);
    if (reads.length === 0) continue;
    const operands = traceFinding(finding, reads.slice(0, MAX_OPERANDS), context, requestTask);
    report.operands ??= new Map();
    report.operands.set(finding, operands);
  }
}

/** An error in a template or an argument points at the expression that gave it. */
function listFailedRead({ span }: Finding): Read[] {
  if (span.end - span.start > MAX_EXPRESSION_LENGTH) return [];
  const expression = parseSpan(span);
  // A bare name may be the id of the task that failed.
  return expression && expression.kind !== 'name' ? listReads(expression) : [];
}

/** An error points at a part of the assertion, and then only that part counts. */
function listAssertedReads({ assertion, span }: Finding): Read[] {
  const reads = assertion ? listReads(assertion) : [];
  const failed = reads.filter((read) => contains(span, read.span) || contains(read.span, span));
  return failed.length > 0 ? failed : reads;
}

function traceFinding(
  finding: Finding,
  reads: readonly Read[],
  context: ExecutionContext,
  requestTask: Task | undefined,
): Operands {
  const task = requestTask ?? findPipelineAt(finding.span, context.test);
  const decidingItem = DECIDING_ITEM.exec(finding.message)?.[1];
  const index = decidingItem === undefined ? undefined : Number(decidingItem);
  // Of several conditions, the fields of one that holds must not get the blame.
  const hasPaths = reads.length === 1 || !hasSeveralConditions(finding.assertion);
  const toPaths = (bodyReads: (readonly Key[])[]): string[] | undefined =>
    hasPaths && bodyReads.length > 0 ? bodyReads.map((keys) => formatPath('$', keys)) : undefined;

  const ownReads: (readonly Key[])[] = [];
  const sources: OperandSource[] = [];
  let hasMoreSources: true | undefined;
  for (const read of reads) {
    if (requestTask && finding.assertion && isOwnField(read.name, requestTask, context)) {
      ownReads.push(...listBodyReads(requestTask, [read.name, ...read.keys]));
      continue;
    }
    const hint = { index, value: context.locals.get(read.name) };
    let count = 0;
    for (const origin of resolve({ read, task }, hint, context)) {
      if (count === MAX_SOURCES) {
        hasMoreSources = true;
        break;
      }
      const source = toSource(origin, formatPath(read.name, read.keys), toPaths(origin.bodyReads));
      if (!source) continue;
      sources.push(source);
      count++;
    }
  }
  return {
    reads: toPaths(ownReads),
    sources: sources.length > 0 ? sources : undefined,
    hasMoreSources,
  };
}

function hasSeveralConditions(node: Expression | undefined): boolean {
  if (!node) return false;
  if (node.kind === 'binary' && (node.operator === 'and' || node.operator === 'or')) return true;
  return node.kind === 'conditional' || childrenOf(node).some(hasSeveralConditions);
}

function isOwnField(name: string, { extract }: Task, { locals }: ExecutionContext): boolean {
  if (locals.has(name)) return false;
  return CORE_STEP_FIELDS.includes(name) || extract.some((value) => value.name === name);
}

function* resolve(
  placed: PlacedRead,
  hint: BranchHint,
  context: ExecutionContext,
  depth = 0,
): Generator<Origin> {
  const definition = findDefinition(placed, context.test);
  if (!definition) {
    const value = findStepValue(placed.read.name, context);
    if (value) yield* findOrigins(value, placed.read.keys, hint);
  } else if (depth < MAX_DEFINITION_DEPTH) {
    for (const read of definition) yield* resolve(read, hint, context, depth + 1);
  }
}

/** Never starts a fixture, which the assertion may not have got as far as reading. */
function findStepValue(name: string, { bindings, test }: ExecutionContext): Namespace | undefined {
  const bound = bindings.find(name);
  if (bound) return bound;
  const fixture = test.file.fixtures.get(name);
  if (fixture) return test.run.fixtureValues.get(fixture);
  const external = test.findExternal(name, false);
  return external instanceof Namespace ? external : undefined;
}

function toSource(
  { test, step, prepared }: Origin,
  operand: string,
  paths: string[] | undefined,
): OperandSource | undefined {
  test.run.stepLog.flush();
  const { id, label, request, response } = step;
  if (!request) return undefined;
  const { method, url } = request;
  const curl = request.curl ?? prepared?.curl?.();
  const status = getStatus(response)?.toString();
  return { operand, test: test.id, step: id, label, method, url, status, curl, paths };
}

function formatPath(root: string, keys: readonly Key[]): string {
  return keys.reduce<string>(
    (path, key) => (key === ANY_ITEM ? `${path}[*]` : childPath(path, key)),
    root,
  );
}
