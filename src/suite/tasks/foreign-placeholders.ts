import { childOf, type MapNode, type Node, type ScalarNode } from '../../fields/node.js';
import type { Span } from '../../language/source.js';
import type { ValueMap } from '../../language/value.js';
import type { CompileContext } from '../compile-context.js';
import type { Parameter } from '../model.js';

/** A placeholder in these is nearly always a mistake. */
const ADDRESS_KEYS = ['url', 'headers', 'auth'];
/** These may well carry a script or a template for the service. */
const CONTENT_KEYS = ['query', 'json', 'form', 'body', 'xml', 'multipart', 'messages', 'expect'];
const ALL_KEYS = [...ADDRESS_KEYS, ...CONTENT_KEYS];

const POSSIBLE_PLACEHOLDER = /[{$]|\/:|[\w-]\.[\w-]/;
const TEMPLATE_TAG = /\{\{[^]*?\}\}|\{%[^]*?%\}|\{#[^]*?#\}/g;
const RAW_BLOCK = /\{%-?\s*raw/;
const DOLLAR_PLACEHOLDER = /\$\{([A-Za-z_][\w.-]*)\}/g;
const BRACE_PLACEHOLDER = /(?:^|=)\{([A-Za-z_][\w.-]*)\}(?=&|$)/g;
const PATH_PLACEHOLDER = /\/:([A-Za-z_]\w*)(?=[/.]|$)|\{([A-Za-z_][\w.-]*)\}/;
/** Not OData's `$top=`. */
const SHELL_PLACEHOLDER = /(?<![\w$])\$([A-Za-z_]\w*(?:\.\w+)*)(?![\w=])/g;
/** A whole segment of the path, or a whole value in the query. */
const BARE_FIELD = /(?<=(?<!\/)\/|=)[A-Za-z_][\w-]*(?:\.[\w-]+)+(?=[/?&]|$)/g;
const GLOBAL_FIELD = /^(?:vars|env|secrets|case)\./;

interface TaskNames {
  params: readonly Parameter[];
  vars: ValueMap;
}

/** `/files/:id`, `/files/{id}` and `${id}` are sent as written, and a 404 is the likely answer. */
export function warnAboutForeignPlaceholders(
  task: MapNode,
  names: TaskNames,
  context: CompileContext,
): void {
  for (const key of ALL_KEYS) {
    const node = childOf(task, key);
    if (!node) continue;
    for (const scalar of listTexts(node, key)) {
      if (RAW_BLOCK.test(scalar.snippet.text)) continue;
      const text = scalar.snippet.text.replace(TEMPLATE_TAG, '\0');
      if (!POSSIBLE_PLACEHOLDER.test(text)) continue;
      const message = explainPlaceholder(text, key, names);
      if (message !== undefined) context.warn('suspicious-request', message, scalar.span);
      else if (ADDRESS_KEYS.includes(key)) noteLookalikes(text, scalar.span, key, context);
    }
  }
}

/** `/files/$id` and `/files/upload.id` are mistakes only if there is such a value. */
function noteLookalikes(text: string, span: Span, key: string, context: CompileContext): void {
  const code = 'suspicious-request';
  for (const [placeholder, written = ''] of text.matchAll(SHELL_PLACEHOLDER)) {
    const literal = key === 'url' ? `%24${written}` : `{{ '$' }}${written}`;
    const explain = (spelling: string): string => formatMessage(placeholder, spelling, literal);
    context.noteLookalike({ path: written, scope: 'with-extractions', code, span, explain });
  }
  for (const [path] of key === 'url' ? text.matchAll(BARE_FIELD) : []) {
    const explain = (spelling: string): string => formatMessage(path, spelling, `{{ '${path}' }}`);
    context.noteLookalike({ path, scope: 'other-tasks', code, span, explain });
  }
}

function formatMessage(placeholder: string, spelling: string, literal: string): string {
  return (
    `"${placeholder}" is not a template here, so it stays as it is; write ` +
    `"{{ ${spelling} }}", or "${literal}" to mean that text`
  );
}

function listTexts(node: Node | undefined, key: string): ScalarNode[] {
  if (node?.kind === 'list') return node.items.flatMap((item) => listTexts(item, key));
  if (node?.kind === 'map') {
    // Only these keys of `expect` hold templates.
    const children =
      key === 'expect'
        ? [childOf(node, 'body'), childOf(node, 'headers')]
        : Array.from(node.entries.values(), ({ value }) => value);
    return children.flatMap((child) => listTexts(child, ''));
  }
  return node?.kind === 'scalar' && !node.verbatim ? [node] : [];
}

function explainPlaceholder(text: string, key: string, names: TaskNames): string | undefined {
  const explain = (placeholder: string, name: string, literal: string): string =>
    formatMessage(placeholder, findSpelling(name, names) ?? guessSpelling(name), literal);

  for (const [placeholder, name = ''] of text.matchAll(DOLLAR_PLACEHOLDER)) {
    if (!ADDRESS_KEYS.includes(key) && findSpelling(name, names) === undefined) continue;
    return explain(placeholder, name, key === 'url' ? `$%7B${name}%7D` : `{{ '$' }}{${name}}`);
  }
  const [path = ''] = key === 'url' ? text.split('?', 1) : [];
  const [, afterColon, inBraces] = PATH_PLACEHOLDER.exec(path) ?? [];
  if (afterColon) return explain(`:${afterColon}`, afterColon, `{{ ':${afterColon}' | raw }}`);
  if (inBraces) return explain(`{${inBraces}}`, inBraces, `%7B${inBraces}%7D`);
  for (const [, name = ''] of text.matchAll(BRACE_PLACEHOLDER)) {
    if (findSpelling(name, names) !== undefined)
      return explain(`{${name}}`, name, `{{ '{' }}${name}}`);
  }
  return undefined;
}

/** How a template would read this name, if the task has it. */
function findSpelling(name: string, { params, vars }: TaskNames): string | undefined {
  const [root = ''] = name.split('.', 1);
  if (GLOBAL_FIELD.test(name) || params.some((parameter) => parameter.name === root)) return name;
  return Object.hasOwn(vars, root) ? `vars.${name}` : undefined;
}

function guessSpelling(name: string): string {
  return /^[A-Z][A-Z\d_]+$/.test(name) ? `env.${name}` : name;
}
