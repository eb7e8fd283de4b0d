import type { Scope } from '../language/evaluation/scope.js';
import {
  withDescription,
  readFields,
  buildFieldsSchema,
  type Field,
  type Fields,
  type FieldValues,
} from '../fields/field.js';
import { childOf, createScalarNode, type MapNode, type Node } from '../fields/node.js';
import { templatedValue } from '../fields/templated.js';
import type { Span } from '../language/source.js';
import type { StatusNames } from '../protocols/protocol.js';
import { assert } from './assert.js';
import { bodyMatches } from './body.js';
import { findingFromError, type Exchange, type Finding, type Verify } from './check.js';
import { maxDuration } from './duration.js';
import { noGraphqlErrors } from './graphql-errors.js';
import { headers } from './headers.js';
import { createNamedStatusCheck, defaultNamedStatus } from './named-status.js';
import { rules, rulesOptions } from './cerberus-rules.js';
import { schema } from './schema.js';
import { snapshot } from './snapshot.js';
import { findSoapFault } from './soap-fault.js';
import { defaultStatus, status } from './status.js';
import { xsd } from './xsd.js';

/**
 * Marks a check that only compares values. The others contain code or name files, which data must
 * never supply.
 */
const allowedInData = <T>(field: Field<T>): Field<T> & { isAllowedInData: true } => ({
  ...field,
  isAllowedInData: true,
});

/** Every check, in the order in which they run. */
const CHECKS = {
  status: allowedInData(
    withDescription(
      'A status, a list of them, a class such as 2xx, or any. Default: below 400. For gRPC, a name such as NOT_FOUND. Default: OK.',
      status,
    ),
  ),
  headers: allowedInData(
    withDescription(
      'Headers, named in any case. A bare media type ignores parameters; null means absent.',
      headers,
    ),
  ),
  body: allowedInData(
    withDescription(
      'Maps match as subsets, lists item by item, and scalars exactly, type included.',
      templatedValue,
    ),
  ),
  schema: withDescription(
    'A JSON Schema: inline, or a JSON or YAML file with an optional #/pointer.',
    schema,
  ),
  rules: withDescription('Cerberus rules: inline, or a file.', rules),
  xsd: withDescription('An XML Schema file.', xsd),
  snapshot: withDescription(
    'A file that the body must equal. `--update-snapshots` writes it.',
    snapshot,
  ),
  max_duration: allowedInData(
    withDescription('The longest that the exchange may take.', maxDuration),
  ),
  assert: withDescription('Expressions that must give true.', assert),
};

const KEYS = {
  ...CHECKS,
  rules_options: withDescription('`require_all` and `allow_unknown` for `rules`.', rulesOptions),
};

export const EXPECT_KEYS: readonly string[] = Object.keys(KEYS);

/** The keys that an `expect=` argument may have when its value is computed at run time. */
export const EXPECT_KEYS_ALLOWED_IN_DATA: readonly string[] = Object.entries(CHECKS)
  .filter(([, check]) => 'isAllowedInData' in check)
  .map(([key]) => key);

export interface NamedCheck {
  kind: string;
  verify: Verify;
  span: Span;
  /** As written. Absent for an implicit check. */
  node?: Node;
  /** For a check of the task that a call's `expect=` keeps. It sees the names of the task. */
  isInherited?: boolean;
}

export type Expectation = readonly NamedCheck[];
export type NamedFinding = Finding & { kind: string };

/** The checks that apply unless `expect` says otherwise. */
export function implicitChecks(
  span: Span,
  statusNames?: StatusNames,
  explicit: FieldValues<typeof KEYS> = {},
): Expectation {
  const graphql = { kind: 'graphql', verify: noGraphqlErrors(span, explicit.body), span };
  if (explicit.status) return [graphql];
  const hasAssertions = explicit.assert !== undefined;
  const verify = statusNames
    ? defaultNamedStatus(statusNames, span, hasAssertions)
    : defaultStatus(span, hasAssertions);
  return [{ kind: 'status', verify, span }, graphql];
}

/** A bare status is short for `{status: …}`. */
function toExpectMap(node: Node): MapNode {
  if (node.kind === 'map') return node;
  return {
    kind: 'map',
    entries: new Map([['status', { key: createScalarNode('status', node.span), value: node }]]),
    span: node.span,
  };
}

/** The editor's schema. `extraKeys` are those that the loader reads itself. */
export const buildExpectSchema = (extraKeys: Fields = {}): Field<unknown>['schema'] => ({
  anyOf: [buildFieldsSchema({ ...KEYS, ...extraKeys }), status.schema],
});

const EXPECT_SCHEMA = buildExpectSchema();

/** The `expect` key. `implicitSpan` is where the implicit checks are reported: the task. */
export const expectation = (
  implicitSpan?: Span,
  statusNames?: StatusNames,
): Field<Expectation> => ({
  schema: EXPECT_SCHEMA,
  async read(node, context) {
    const map = toExpectMap(node);
    const keys = statusNames
      ? { ...KEYS, status: allowedInData(createNamedStatusCheck(statusNames)) }
      : KEYS;
    const explicit = await readFields(keys, map, context);
    const checks = [...implicitChecks(implicitSpan ?? node.span, statusNames, explicit)];
    for (const kind of Object.keys(CHECKS) as (keyof typeof CHECKS)[]) {
      const child = childOf(map, kind);
      if (!child) continue;
      // `body` is read as a plain value, because the GraphQL check needs it too.
      const verify =
        kind === 'body' ? explicit.body && bodyMatches(explicit.body, child) : explicit[kind];
      if (verify) checks.push({ kind, verify, span: child.span, node: child });
    }
    return checks;
  },
});

/** Runs every check, so that all failures are reported together. */
export async function runChecks(
  checks: Expectation,
  exchange: Exchange,
  ownScope: Scope,
  taskScope = ownScope,
): Promise<NamedFinding[]> {
  const findings: NamedFinding[] = [];
  for (const { kind, verify, span, isInherited } of checks) {
    const scope = isInherited ? taskScope : ownScope;
    try {
      for (const finding of await verify(exchange, scope)) findings.push({ kind, ...finding });
    } catch (error) {
      findings.push({ kind, ...findingFromError(error, span) });
    }
  }
  const firstFailure = findings.find(({ passed }) => !passed);
  const fault = firstFailure && (await findSoapFault(exchange.response.body));
  if (fault) firstFailure.message += `\n${fault}`;
  return findings;
}
