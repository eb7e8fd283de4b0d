import { translateXPath as checkXPath } from '../../../../language/xml/xpath-translator.js';
import type { ImportedExpression } from '../../model.js';
import { code, quote } from '../shared/expressions.js';
import { UnsupportedError } from '../shared/untranslated.js';
import type { Term } from './term.js';

/** Names that XML vocabularies seldom use. */
const HTML_NAME =
  /\/(html|head|div|span|h[1-6]|p|a|ul|ol|li|form|input|button|select|textarea|meta|img|script|nav|table|tr|td|th)(?![\w:.-])/;
const STEP = /(\/\/?)([a-z][a-z\d]*|\*)((?:\[[^\]]*\])*)/gy;

/** Hurl reads HTML with XPath too. Here that takes `css`, as `xpath` takes only XML. */
export function translateXPath(
  document: ImportedExpression,
  written: string,
  contentType?: string,
): Term {
  // Hurl's name for the default namespace. A name without a prefix matches it here.
  const path = written.replace(/(?<![\w'"])_:/g, '').trim();
  checkXPath(path, (name) => name);
  const isHtml = contentType === undefined ? HTML_NAME.test(path) : contentType.includes('html');
  if (isHtml) return translateToCss(document, path);
  const result = code`xpath(${document}, ${quote(path)})`;
  const outline = path.replace(/'[^']*'|"[^"]*"/g, '').replace(/\[[^\]]*\]/g, '');
  const givesValue = /^(?!(text|node|comment)\()[a-z-]+\(|[=<>+]/.test(outline);
  return givesValue ? { code: result, type: 'any', guards: [] } : toNodes(result);
}

function toNodes(nodes: ImportedExpression): Term {
  return { code: nodes, type: 'nodes', guards: [], absence: [code`${nodes} | default([]) == []`] };
}

function translateToCss(document: ImportedExpression, path: string): Term {
  const [, wrapper, inner = path] =
    /^(string|normalize-space|count|boolean)\((.*)\)$/s.exec(path) ?? [];
  const [, grouped, position] = /^\((.*)\)\[([1-9]\d*)\]$/s.exec(inner) ?? [];
  const [, elements = '', attribute] = /^(.*?)(?:\/@([\w-]+))?$/s.exec(grouped ?? inner) ?? [];
  const selector = quote(toSelector(elements));
  const all = code`css(${document}, ${selector}${attribute ? `, ${quote(attribute)}` : ''})`;
  const index = Number(position ?? 1) - 1;
  const nodes = position ? code`slice(${all}, ${index}, ${index + 1})` : all;
  if (wrapper === undefined) return toNodes(nodes);
  if (wrapper === 'count') return { code: code`len(${nodes})`, type: 'number', guards: [] };
  if (wrapper === 'boolean') return { code: code`(${nodes} != [])`, type: 'any', guards: [] };
  return { code: code`default(${all}[${index}], '')`, type: 'string', guards: [] };
}

function toSelector(path: string): string {
  const steps = [...path.matchAll(STEP)];
  if (path === '' || steps.map(([step]) => step).join('') !== path) throw unsupportedHtmlPath();
  const selectors = steps.map(([, slashes, name = '', conditions = '']) => {
    const tests = conditions.replace(/\[([^\]]*)\]/g, (_, test: string, offset: number) =>
      toAttributeTest(test.trim(), offset === 0 && name !== '*'),
    );
    return `${slashes === '/' ? ' > ' : ' '}${name}${tests}`;
  });
  return selectors.join('').replace(/^[ >]+/, '');
}

function toAttributeTest(test: string, allowsPosition: boolean): string {
  if (/^\d+$/.test(test) && allowsPosition) return `:nth-of-type(${test})`;
  if (/^@[\w-]+$/.test(test)) return `[${test.slice(1)}]`;
  const equality = /^@([\w-]+)\s*=\s*['"]([^'"\\]*)['"]$/.exec(test);
  if (equality) return `[${equality[1]}="${equality[2]}"]`;
  const call = /^(contains|starts-with)\(@([\w-]+),\s*['"]([^'"\\]+)['"]\)$/.exec(test);
  if (call) return `[${call[2]}${call[1] === 'contains' ? '*' : '^'}="${call[3]}"]`;
  throw unsupportedHtmlPath();
}

function unsupportedHtmlPath(): UnsupportedError {
  return new UnsupportedError('this XPath reads HTML; write it with css()');
}
