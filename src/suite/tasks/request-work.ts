import { expectation, implicitChecks, type Expectation } from '../../checks/expectation.js';
import { catchAndReport, type Fields, type FieldValues } from '../../fields/field.js';
import { childOf, isEmpty, type MapNode, type Node } from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import type { Span } from '../../language/source.js';
import type { Protocol, StatusNames } from '../../protocols/protocol.js';
import type { CompileContext } from '../compile-context.js';
import type { Extraction, Parameter, RequestWork } from '../model.js';
import { failedToCompile } from './draft.js';
import { listResponseNames } from './extraction.js';
import { describeWrittenRequest } from './written-request.js';

interface RequestTaskParts {
  /** The keys written in the task itself. */
  ownMap: MapNode;
  /** Those, with the defaults filled in. */
  mergedMap: MapNode;
  span: Span;
  params: readonly Parameter[];
  extract: readonly Extraction[];
}

export async function buildRequestWork(
  protocol: Protocol,
  keys: FieldValues<Fields>,
  { ownMap, mergedMap, span, params, extract }: RequestTaskParts,
  context: CompileContext,
): Promise<RequestWork> {
  const protocolEntries = Object.entries(keys).filter(([key]) => Object.hasOwn(protocol.keys, key));
  const config = Object.fromEntries(protocolEntries);
  const prepare = await catchAndReport(context, { span }, () =>
    protocol.compile(config, ownMap, context),
  );

  // A failed exchange points at the protocol's main key, such as `url`.
  const requestSpan = childOf(ownMap, protocol.required[0] ?? '')?.span ?? span;
  const expectEntry = mergedMap.entries.get('expect');
  const { statusNames } = protocol;
  let expect: Expectation | undefined;
  if (expectEntry) {
    const expectContext = context.withResponse().withNames(listResponseNames(extract));
    expect = await catchAndReport(context, expectEntry.key, () =>
      readExpect(expectEntry.value, requestSpan, statusNames, params, expectContext),
    );
  }
  return {
    kind: 'request',
    prepare: prepare ?? failedToCompile,
    tls: protocol.getTls?.(config),
    baseUrl: ownMap.entries.has('base_url')
      ? undefined
      : (config.base_url as RequestWork['baseUrl']),
    expect: expect ?? implicitChecks(requestSpan, statusNames),
    statusNames,
    span: requestSpan,
    written: describeWrittenRequest(mergedMap, Object.keys(config), protocol.identity),
  };
}

/** Empty if the task leaves the method to its default, and undefined for GraphQL. */
export function findPlainMethod(task: MapNode): string | undefined {
  if (task.entries.has('graphql')) return undefined;
  const method = childOf(task, 'method');
  return method?.kind === 'scalar' ? method.snippet.text.toUpperCase() : '';
}

async function readExpect(
  node: Node,
  requestSpan: Span,
  statusNames: StatusNames | undefined,
  params: readonly Parameter[],
  context: CompileContext,
): Promise<Expectation> {
  // Most likely its checks are at the wrong indentation.
  if (isEmpty(node)) {
    throw new UserError('invalid-value', '"expect" is empty; for no checks, write {}');
  }
  if (node.kind === 'map') {
    for (const [name, { key, value }] of node.entries) {
      if (['status', 'headers', 'body'].includes(name)) {
        rejectSelfComparison(name, value, params, context);
      }
      if (name.startsWith('x-') && value.kind === 'scalar') {
        const hint = 'a header belongs under "headers", and a note can start with "."';
        const message = `"${name}" checks nothing here; ${hint}`;
        context.warn('unknown-key', message, key.span);
      }
    }
  } else {
    rejectSelfComparison('status', node, params, context);
  }
  const checks = await catchAndReport(context, node, () =>
    expectation(requestSpan, statusNames).read(node, context),
  );
  return checks ?? [];
}

/** `status: '{{ status }}'` compares the response with itself, unless `status` is a parameter. */
function rejectSelfComparison(
  field: string,
  expected: Node,
  params: readonly Parameter[],
  context: CompileContext,
): void {
  if (expected.kind !== 'scalar' || params.some(({ name }) => name === field)) return;
  if (expected.snippet.text.replace(/\s/g, '') !== `{{${field}}}`) return;
  const hint = `did you mean "case.${field}"?`;
  const message = `this is the response's own ${field}, so the check could never fail; ${hint}`;
  context.report('invalid-value', message, expected.span);
}
