import { JSONPath } from 'jsonpath-plus';
import { parseNumber } from '../convert.js';
import { messageOf } from '../errors.js';
import { didYouMean } from '../suggest.js';

/** A node of jsep, the parser inside jsonpath-plus. */
interface ScriptNode {
  type: string;
  name?: string;
  raw?: string;
  value?: unknown;
  operator?: string;
  computed?: boolean;
  callee?: ScriptNode;
  property?: ScriptNode;
}

interface SafeScript {
  ast: ScriptNode;
  runInNewContext(context: object): unknown;
}

const { Script } = (JSONPath.prototype as { safeVm: { Script: new (code: string) => SafeScript } }).safeVm;

const VARIABLE = /^_\$_(?:v|parent|parentProperty|property|root|path)$/;
const INHERITED = ['constructor', 'prototype', '__proto__'];
/** None of them changes its object or takes a function. */
const METHODS = (
  'charAt endsWith hasOwnProperty includes indexOf join lastIndexOf match slice split startsWith substring test ' +
  'toLowerCase toString toUpperCase trim'
).split(' ');

/**
 * The safe mode of jsonpath-plus, narrowed. On its own that mode lets a filter change the body (`@.pop()`), rounds
 * large integers, and finds an unknown name only when it gets there.
 */
export class CheckedScript {
  private readonly script: SafeScript;

  constructor(code: string) {
    try {
      this.script = new Script(code);
    } catch (error) {
      // The position is one in the library's rewritten code.
      throw new SyntaxError(messageOf(error).replace(/ at character \d+$/, ' in a filter'), { cause: error });
    }
    check(this.script.ast);
  }

  runInNewContext(context: object): unknown {
    try {
      return this.script.runInNewContext(context);
    } catch (error) {
      // As in the standard, an item that lacks the field, or has another type there, does not match.
      if (/^Cannot read properties of (null|undefined)|is not a function$/.test(messageOf(error))) return undefined;
      throw error;
    }
  }
}

function check(node: ScriptNode): void {
  const { type, callee, property } = node;
  if (type === 'Literal') {
    if (typeof node.value === 'number') node.value = parseNumber(node.raw!) ?? node.value;
    return;
  }
  if (type === 'Identifier' && !VARIABLE.test(node.name!))
    throw new SyntaxError(`unknown name "${node.name}" in a filter; text needs quotes`);
  if (type === 'CallExpression') {
    const method = callee!.computed ? undefined : callee!.property?.name;
    if (method === undefined) throw new SyntaxError('beside an extension of jsonpath-plus, only methods can be called');
    if (!METHODS.includes(method))
      throw new SyntaxError(`a filter cannot call ${method}()${didYouMean(method, METHODS)}`);
  } else if (type === 'MemberExpression') {
    const name = String(node.computed ? property!.value : property!.name);
    if (INHERITED.includes(name)) throw new SyntaxError(`a filter cannot read "${name}"`);
  } else if (!/^(?:Identifier|(?:Binary|Logical|Unary|Conditional|Array)Expression)$/.test(type)) {
    throw new SyntaxError('a filter must be one expression that assigns nothing');
  }
  for (const [key, part] of Object.entries(node) as [string, unknown][]) {
    if (key === 'property' && !node.computed) continue;
    for (const child of [part].flat()) if (typeof child === 'object' && child !== null) check(child as ScriptNode);
  }
}
