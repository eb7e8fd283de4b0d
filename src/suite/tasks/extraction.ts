import { catchAndReport, entriesOf } from '../../fields/field.js';
import type { Node, ScalarNode } from '../../fields/node.js';
import { asScalar, type Located } from '../../fields/scalars.js';
import { readTemplate } from '../../fields/templated.js';
import { UserError } from '../../language/errors.js';
import { evaluate } from '../../language/evaluation/evaluate.js';
import { SELF } from '../../language/evaluation/scope.js';
import { compileJsonPath } from '../../language/jsonpath/compile.js';
import { didYouMean } from '../../language/suggest.js';
import { renderValue } from '../../language/templates/render.js';
import type { CompileContext } from '../compile-context.js';
import { CORE_STEP_FIELDS, type Extraction } from '../model.js';
import { failedToCompile } from './draft.js';

/** The names that a request's own `expect` and `extract` can always read without a prefix. */
export function listResponseNames(extractions: readonly { name: string }[]): string[] {
  return [...CORE_STEP_FIELDS, SELF, ...extractions.map(({ name }) => name)];
}

export async function readExtractions(
  node: Node | undefined,
  secrets: readonly Located<string>[],
  hasResponse: boolean,
  context: CompileContext,
): Promise<Extraction[]> {
  const entries = entriesOf(node);
  for (const { value: name, span } of secrets) {
    if (entries.has(name)) continue;
    const message = `"${name}" is not in "extract"${didYouMean(name, entries.keys())}`;
    context.report('unknown-name', message, span);
  }
  const extractions: Extraction[] = [];
  // Each may read those before it, so the names in scope grow on the way.
  const namesInScope = hasResponse ? listResponseNames([]) : [];
  const extractContext = (hasResponse ? context.withResponse() : context).withNames(namesInScope);
  for (const [name, { value }] of entries) {
    const read = await catchAndReport(context, value, () =>
      compileExtraction(value, hasResponse, extractContext),
    );
    const isSecret = secrets.some((secret) => secret.value === name);
    extractions.push({
      name,
      secret: isSecret,
      span: value.span,
      node: value,
      read: read ?? failedToCompile,
    });
    namesInScope.push(name);
  }
  return extractions;
}

async function compileExtraction(
  node: Node,
  hasResponse: boolean,
  context: CompileContext,
): Promise<Extraction['read']> {
  const scalar = asScalar(node, 'a JSONPath, or "{{ expression }}"');
  const { text } = scalar.snippet;
  const isTemplate = /\{[{%]/.test(text);
  if (isTemplate) return compileTemplateExtraction(scalar, context);
  if (!hasResponse) {
    const message = 'a pipeline has no body for a JSONPath; write "{{ step.name }}"';
    throw new UserError('invalid-value', message);
  }
  const path = await compileJsonPath(text.trim());
  return (_scope, body) => path.read(body());
}

function compileTemplateExtraction(
  scalar: ScalarNode,
  context: CompileContext,
): Extraction['read'] {
  const startsLikeJsonPath = /^\s*\$[.[]/.test(scalar.snippet.text);
  if (startsLikeJsonPath) {
    const hint = `build it in an expression, as in "{{ jsonpath(body, '$.items[' ~ n ~ ']') }}"`;
    throw new UserError('invalid-jsonpath', `a JSONPath cannot hold a template; ${hint}`);
  }
  const template = readTemplate(scalar, context);
  const [first] = template;
  // Evaluated directly, since rendering would unwrap an XPath's list of one match.
  if (template.length === 1 && first?.kind === 'output') {
    return (scope) => evaluate(first.expression, scope);
  }
  return (scope) => renderValue(template, scope);
}
