import type { VariableScope } from '../../model.js';
import { deferChange, innerGuard, lastValue, noteRead, someItem } from '../interpreter/loops.js';
import { guardOf } from '../interpreter/paths.js';
import type { Script } from '../interpreter/script.js';
import type { Step } from '../interpreter/steps.js';
import { hostFunction, type Members } from '../javascript/hosts.js';
import { joinTexts } from '../javascript/operators.js';
import { EVERY_VARIABLE } from '../reserved-names.js';
import { isGenerated, refer } from '../symbolic/code.js';
import { choose, fromCondition, isOfType, staticText, toTerm } from '../symbolic/convert.js';
import { unsupported } from '../symbolic/unsupported.js';
import {
  ANY,
  constant,
  DEFINED,
  isUndefined,
  term,
  TYPE,
  UNDEFINED,
  type Condition,
  type Host,
  type JsValue,
  type Term,
} from '../symbolic/values.js';
import { findDynamicVariable } from './dynamic-variables.js';

interface Write {
  step: Step;
  scope: VariableScope;
  guard: Condition;
  /** Unless working it out again would give another value. */
  value?: JsValue;
}

function hasPlaceholder(value: JsValue): boolean {
  if (value.kind === 'constant') return /\{\{[^{}]+\}\}/.test(String(value.value));
  const origin = value.kind === 'term' ? value.origin : undefined;
  return origin?.kind === 'joined' && origin.pieces.some(hasPlaceholder);
}

/** The tool's variables, as one script reads and writes them. */
export class Variables {
  private readonly writes = new Map<string, Write[]>();

  constructor(private readonly script: Script) {}

  read(key: JsValue, scope?: VariableScope): JsValue {
    const { script } = this;
    const name = staticText(key, 'the name of the variable');
    const writes = this.listWrites(name);
    noteRead(script, writes);
    const latest = writes.at(-1);

    // A statement that was not translated may have written it since.
    const later = script.steps.slice(latest ? script.steps.indexOf(latest.step) : 0);
    const isCertain =
      later[0] === latest?.step && later.every(({ kind }) => kind !== 'untranslated');

    const code = refer({ kind: 'variable', name, scope, version: writes.length });
    const types = scope === 'process' ? TYPE.string | TYPE.undefined : ANY;
    const stored = term(code, types, { origin: { kind: 'variable' } });
    if (!isCertain || !latest?.value || latest.scope !== (scope ?? 'local')) return stored;
    return script.narrow(choose(latest.guard, latest.value, stored));
  }

  write(key: JsValue, scope: VariableScope, input: JsValue): void {
    const { script } = this;
    const variable = staticText(key, 'the name of the variable');
    const writes = this.listWrites(variable);
    if (script.loops.length > 0) {
      const guard = innerGuard(script);
      return deferChange(script, writes, {
        getGuard: () => guard,
        apply: (iteration) =>
          script.when(someItem(iteration, guard), () =>
            this.write(key, scope, lastValue(iteration, guard, input)),
          ),
      });
    }
    const value = isUndefined(input) ? undefined : toTerm(input);
    // Wherever a request uses the variable, the tool fills in the variables in its value too.
    const stored = hasPlaceholder(input) ? toTerm(this.fillIn(input)) : value;
    const step = script.emit({
      kind: 'write',
      variable,
      scope,
      value: stored,
      version: writes.length,
    });
    const isRepeatable = !value || !isGenerated(value.code);
    const isScalar = input.kind === 'constant';
    writes.push({
      step,
      scope,
      guard: guardOf(script.path),
      value: isRepeatable ? (isScalar ? input : value) : undefined,
    });
  }

  /** One that the source's reader defines. */
  readNumber(name: string): JsValue {
    return term(refer({ kind: 'variable', name, scope: undefined, version: 0 }), TYPE.number);
  }

  /** Gives a name to a value that is too long to repeat, and that is the same all through the script. */
  keep(name: string, value: Term): Term {
    const { script } = this;
    if (script.loops.length > 0) return value;
    if (!script.steps.some((step) => step.kind === 'write' && step.variable === name)) {
      const write = { kind: 'write', variable: name, scope: 'local', value, version: -1 } as const;
      script.isolate({ path: undefined }, () => script.emit(write));
    }
    return term(refer({ kind: 'variable', name, scope: 'local', version: 0 }), value.types);
  }

  clear(scope: VariableScope): void {
    if (this.script.dialect !== 'postman' || scope === 'data') {
      unsupported('clearing these variables has no counterpart');
    }
    // The reader adds those that this script has not named.
    for (const name of new Set([...this.writes.keys(), EVERY_VARIABLE])) {
      this.write(constant(name), scope, UNDEFINED);
    }
  }

  /** `{{name}}` in a text. A variable's own value has been filled in by the time it is read. */
  fillIn(template: JsValue, scope?: VariableScope): JsValue {
    if (template.kind === 'term' && template.origin?.kind === 'joined') {
      return joinTexts(template.origin.pieces.map((piece) => this.fillIn(piece, scope)));
    }
    if (template.kind !== 'constant') return template;
    const pieces = String(template.value).split(/\{\{([^{}]+)\}\}/);
    return joinTexts(
      pieces.map((piece, position) =>
        position % 2 === 0 ? constant(piece) : this.readTemplated(piece.trim(), scope),
      ),
    );
  }

  readTemplated(name: string, scope?: VariableScope): JsValue {
    if (name.startsWith('process.env.'))
      return this.read(constant(name.slice('process.env.'.length)), 'process');
    if (!name.startsWith('$')) {
      const value = this.read(constant(name), scope);
      const version = this.listWrites(name).length;
      if (version > 0 && !hasPlaceholder(value)) return value;
      const code = refer({ kind: 'variable', name, scope, version, isPlaceholder: true });
      return term(code, ANY, { origin: { kind: 'variable' } });
    }
    return (
      findDynamicVariable(name, this.script.dialect) ??
      unsupported(`{{${name}}} has no counterpart`)
    );
  }

  /** `get`, `set` and so on, as `pm.environment` has them. */
  listMethods(scope: VariableScope | undefined): Members {
    return {
      get: (name) => this.read(name, scope),
      has: (name) => fromCondition(isOfType(this.read(name, scope), DEFINED)),
      set: (name, value) => this.write(name, scope ?? 'local', value),
      unset: (name) => this.write(name, scope ?? 'local', UNDEFINED),
      clear: () => this.clear(scope ?? 'local'),
      replaceIn: (template) => this.fillIn(template),
      toObject: () => this.asObject('the variables', scope),
    };
  }

  asObject(name: string, scope: VariableScope | undefined): Host {
    return {
      kind: 'host',
      name,
      get: (key) =>
        key === 'hasOwnProperty'
          ? hostFunction(key, (variable) =>
              fromCondition(isOfType(this.read(variable, scope), DEFINED)),
            )
          : this.read(constant(key), scope),
    };
  }

  private listWrites(name: string): Write[] {
    const writes = this.writes.get(name) ?? [];
    this.writes.set(name, writes);
    return writes;
  }
}
