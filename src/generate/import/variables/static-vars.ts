import { isSensitiveName } from '../../../language/sensitive.js';
import { isNumber, type Value } from '../../../language/value.js';
import type { ImportedText, ImportedVariable, VariableScope } from '../model.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { mergePieces, printMember, printTemplate, toLiteral, type Operand } from '../templates.js';
import { listTextExpressions } from '../walk-model.js';
import { listScopes, SCOPES, toLoneRead, type Definitions } from './definitions.js';
import { printValue } from './print-value.js';
import type { VarTable } from './var-table.js';

const MAX_DEPTH = 20;

export const toPlaceholder = (name: string): string => `{{${name}}}`;

/** Declares, as each is first read, the variables that keep one value for the whole run. */
export class StaticVars {
  /** The vars for variables that no source defines. */
  readonly undefinedVars = new Set<string>();
  /** For each required var that some run lacks, by its code: what holds once it is set. */
  readonly conditionsOfBeingSet = new Map<string, string>();
  /** The variables of the process that are read and are no secrets. */
  readonly processNames = new Set<string>();
  private readonly operands = new Map<string, Operand>();
  private readonly fixed = new Map<string, boolean>();

  constructor(
    readonly definitions: Definitions,
    private readonly table: VarTable,
    private readonly secrets: SecretStore,
    /** The columns of the data file. */
    private readonly columns: ReadonlySet<string>,
  ) {}

  isDefined(name: string, scopes: readonly VariableScope[]): boolean {
    return this.definitions.findAll(name, scopes).some(Boolean);
  }

  /** Whether it has one value from the first request to the last. */
  isConstant(name: string, scopes: readonly VariableScope[], depth = 0): boolean {
    if (this.columns.has(name) || this.definitions.writtenNames.has(name)) return false;
    return this.isFixed(name, scopes, depth);
  }

  /** False when it is made of something that changes, such as `uuid()` or a script's variable. */
  isFixed(name: string, scopes: readonly VariableScope[], depth = 0): boolean {
    const key = `${scopes.join()} ${name}`;
    const known = this.fixed.get(key);
    if (known !== undefined || depth > MAX_DEPTH) return known ?? false;
    // A variable that is made of itself meets this.
    this.fixed.set(key, false);
    const expressions = this.definitions
      .findAll(name, scopes)
      .flatMap((variable) =>
        variable && 'text' in variable.value ? listTextExpressions(variable.value.text) : [],
      );
    const isFixed = expressions
      .map(toLoneRead)
      .every((read) => read && this.isConstant(read.variable, listScopes(read), depth + 1));
    this.fixed.set(key, isFixed);
    return isFixed;
  }

  /** For a variable that `isFixed`. One that nobody defines is its placeholder, as in the source's tool. */
  read(name: string, scopes: readonly VariableScope[]): Operand {
    const variables = this.definitions.findAll(name, scopes);
    if (scopes[0] === 'process' && !variables.some(Boolean)) return this.readProcess(name);
    const winners = this.definitions.findAll(name, SCOPES);
    const isWinner = variables.every((variable, index) => variable === winners[index]);
    const label = isWinner ? name : `${scopes[0] ?? ''}_${name}`;
    const key = `${isWinner ? '' : scopes.join()} ${name}`;
    const operand = this.operands.get(key) ?? this.declare(label, name, scopes, variables);
    this.operands.set(key, operand);
    return operand;
  }

  private declare(
    label: string,
    name: string,
    scopes: readonly VariableScope[],
    variables: readonly (ImportedVariable | undefined)[],
  ): Operand {
    const { definitions } = this;
    const [fallback, ...others] = variables;
    const isProcess = scopes[0] === 'process';
    const missing = printTemplate([isProcess ? this.readProcess(name) : toPlaceholder(name)]);
    // Its value must not be asked for in a file that is committed.
    const isUnsetSecret = !fallback && isSensitiveName(name);
    const unset = isUnsetSecret
      ? `{{ secrets.${this.secrets.declare(name)} | default('unset') }}`
      : missing;
    const value = fallback ? this.print(fallback) : unset;
    const byEnvironment = new Map<string, Value>();
    for (const [index, environment] of definitions.environments.entries()) {
      const variable = others[index];
      // Otherwise it would get the default environment's value, which may be a credential.
      if (!variable && fallback) byEnvironment.set(environment, missing);
      else if (variable && variable !== definitions.find(name, scopes))
        byEnvironment.set(environment, this.print(variable, environment));
      else if (variable && variable !== fallback)
        byEnvironment.set(environment, this.print(variable));
    }
    const varName = this.table.declare(isProcess ? name : label, { value, byEnvironment });
    if (!fallback && !isUnsetSecret) this.undefinedVars.add(varName);
    if (definitions.areRequired && variables.includes(undefined)) {
      const text = `string(vars.${varName})`;
      const condition = isUnsetSecret ? `${text} != 'unset'` : `not starts_with(${text}, '{{')`;
      this.conditionsOfBeingSet.set(`vars.${varName}`, condition);
    }

    const texts = [undefined, ...definitions.environments].flatMap((environment, index) =>
      variables[index] ? [definitions.resolveText(name, scopes, environment)] : [],
    );
    const types = new Set(variables.map((variable) => this.findType(variable)));
    const isKnown = texts.length > 0 && texts.every((text) => text !== undefined);
    return {
      code: `vars.${varName}`,
      type: types.size === 1 ? [...types][0] : undefined,
      texts: isKnown ? texts : undefined,
    };
  }

  private print({ name, value, isSecret, scope }: ImportedVariable, environment = ''): Value {
    const { secrets, definitions } = this;
    if ('literal' in value && typeof value.literal !== 'string') {
      return printValue(name, value.literal, secrets, isSecret);
    }
    const pieces = this.bind('text' in value ? value.text : [value.literal as string]);
    const literal = toLiteral(pieces) ?? '';
    const isUsedAsCredential = secrets.variableValues.has(literal);
    const prefix =
      definitions.environments.length > 1 && scope === 'environment'
        ? environment || definitions.defaultEnvironment
        : '';
    // Bruno never stores the value of a secret, and Postman may not export it.
    if (isSecret && pieces.length === 0) {
      return `{{ secrets.${secrets.declare(`${prefix ?? ''} ${name}`.trim())} | default('') }}`;
    }
    return printTemplate(
      secrets.hideField(name, pieces, isSecret === true || isUsedAsCredential, prefix),
    );
  }

  private bind(text: ImportedText): readonly (string | Operand)[] {
    const pieces = text.map((piece) => {
      if (typeof piece === 'string') return piece;
      const read = toLoneRead(piece.expression);
      if (!read) throw new Error('a variable that is not fixed was read as a var');
      return this.read(read.variable, listScopes(read));
    });
    return mergePieces(pieces);
  }

  /** With a default, or the project could not be checked without it. */
  private readProcess(name: string): Operand {
    const isSecret = isSensitiveName(name);
    if (isSecret) this.secrets.passOn(name);
    else this.processNames.add(name);
    return {
      code: `default(${printMember(isSecret ? 'secrets' : 'env', name)}, '')`,
      type: 'text',
    };
  }

  private findType(variable: ImportedVariable | undefined): Operand['type'] {
    if (!variable) return 'text';
    const { value } = variable;
    if ('text' in value) {
      // A lone value keeps its own type.
      const [only, second] = this.bind(value.text);
      return typeof only === 'object' && second === undefined ? only.type : 'text';
    }
    if (isNumber(value.literal)) return 'number';
    return typeof value.literal === 'string' ? 'text' : undefined;
  }
}
