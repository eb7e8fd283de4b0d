import type { Function as FunctionNode } from 'acorn';
import { choose } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import { arrayOf, UNDEFINED, type JsValue } from '../symbolic/values.js';
import { bindPattern } from './assignments.js';
import { evaluate } from './expressions.js';
import type { Scope } from './scope.js';
import { executeBlock } from './statements.js';

const MAX_CALL_DEPTH = 12;

/** A script's own function, whose body is translated anew in each place that calls it. */
export function createFunction(node: FunctionNode, outer: Scope): JsValue {
  const { script } = outer;
  function run(args: JsValue[]): JsValue {
    if (node.generator) unsupported('a generator function has no counterpart');
    const scope = outer.child(true);
    for (const [position, parameter] of node.params.entries()) {
      const isRest = parameter.type === 'RestElement';
      const value = isRest
        ? arrayOf(args.slice(position), script.birth)
        : (args[position] ?? UNDEFINED);
      const target = isRest ? parameter.argument : parameter;
      bindPattern(target, value, scope, (name, bound) => scope.declare(name, bound));
    }
    if (node.body.type !== 'BlockStatement') return evaluate(node.body, scope);
    const exit = executeBlock(node.body.body, scope);
    return exit ? choose(exit.when, exit.value, UNDEFINED) : UNDEFINED;
  }
  return {
    kind: 'host',
    name: 'a function',
    node,
    parameterCount: node.params.length,
    call(args) {
      if (script.callDepth >= MAX_CALL_DEPTH) script.stop('a function calls itself');
      script.callDepth++;
      const result = run(args);
      script.callDepth--;
      return result;
    },
  };
}
