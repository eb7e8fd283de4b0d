import { toText } from '../../../language/convert.js';
import type {
  ImportedCollection,
  ImportedExpression,
  ImportedVariable,
  VariableRead,
  VariableScope,
} from '../model.js';
import { UniqueNames } from '../unique-names.js';

/** Narrowest first. */
export const SCOPES: readonly VariableScope[] = [
  'local',
  'data',
  'environment',
  'collection',
  'global',
];

export const listScopes = ({ scope }: VariableRead): readonly VariableScope[] =>
  scope ? [scope] : SCOPES;

const MAX_DEPTH = 20;
const MAX_TEXT_LENGTH = 100_000;
const LOCAL_ENVIRONMENT = /local|dev|test|\bci\b/i;

/** The variable, if the expression is nothing else. */
export function toLoneRead([first, second]: ImportedExpression): VariableRead | undefined {
  return typeof first === 'object' && second === undefined ? first : undefined;
}

/** The variables that a collection and its environments have before any script runs. */
export class Definitions {
  readonly environments: readonly string[];
  /** It gives a run with no `--env` the values that only environments have. */
  readonly defaultEnvironment: string | undefined;
  /** Whether a request fails on a variable that is not set. */
  readonly areRequired: boolean;
  private readonly own: Map<string, ImportedVariable>;
  private readonly byEnvironment = new Map<string, Map<string, ImportedVariable>>();
  private readonly texts = new Map<string, string | undefined>();

  constructor(
    { variables, environments, defaultEnvironment, requiresVariables = false }: ImportedCollection,
    /** The names that some script writes. */
    readonly writtenNames: ReadonlySet<string>,
  ) {
    this.areRequired = requiresVariables;
    this.own = indexVariables(variables);
    // Postman lets two environments have one name.
    const names = new UniqueNames('-');
    const named = environments.map((environment) => ({
      ...environment,
      name: names.claim(environment.name.trim() || 'environment'),
    }));
    for (const { name, variables: own } of named) this.byEnvironment.set(name, indexVariables(own));
    this.environments = [...this.byEnvironment.keys()];
    this.defaultEnvironment =
      this.environments.find((name) => name === defaultEnvironment) ??
      this.environments.find((name) => /local/i.test(name)) ??
      named.find(({ variables: own }) => own.some(isLocalAddress))?.name ??
      this.environments.find((name) => LOCAL_ENVIRONMENT.test(name)) ??
      this.environments[0];
  }

  find(
    name: string,
    scopes: readonly VariableScope[],
    environment?: string,
  ): ImportedVariable | undefined {
    const variables = environment === undefined ? undefined : this.byEnvironment.get(environment);
    for (const scope of scopes) {
      const key = `${scope} ${name}`;
      const variable = variables?.get(key) ?? this.own.get(key);
      if (variable) return variable;
    }
    return undefined;
  }

  /** What a run with no `--env` has. */
  findDefault(name: string, scopes: readonly VariableScope[]): ImportedVariable | undefined {
    const own = this.find(name, scopes);
    const isEmpty = own && 'text' in own.value && own.value.text.every((piece) => piece === '');
    return own && !isEmpty ? own : this.find(name, scopes, this.defaultEnvironment);
  }

  /** With no `--env`, and then in each environment. */
  findAll(name: string, scopes: readonly VariableScope[]): (ImportedVariable | undefined)[] {
    const others = this.environments.map((environment) => this.find(name, scopes, environment));
    return [this.findDefault(name, scopes), ...others];
  }

  /** The variable's whole text, unless some of it is known only during the run. */
  resolveText(
    name: string,
    scopes: readonly VariableScope[],
    environment?: string,
    depth = 0,
  ): string | undefined {
    const key = JSON.stringify([name, scopes, environment]);
    if (this.texts.has(key) || depth > MAX_DEPTH) return this.texts.get(key);
    this.texts.set(key, undefined);
    const variable =
      environment === undefined
        ? this.findDefault(name, scopes)
        : this.find(name, scopes, environment);
    if (!variable) return undefined;
    const { value } = variable;
    const parts = ('text' in value ? value.text : [toText(value.literal)]).map((piece) => {
      if (typeof piece === 'string') return piece;
      const read = toLoneRead(piece.expression);
      if (!read || this.writtenNames.has(read.variable)) return undefined;
      return this.resolveText(read.variable, listScopes(read), environment, depth + 1);
    });
    const text = parts.includes(undefined) ? undefined : parts.join('');
    if (text !== undefined && text.length <= MAX_TEXT_LENGTH) this.texts.set(key, text);
    return this.texts.get(key);
  }
}

function isLocalAddress({ value }: ImportedVariable): boolean {
  const [start] = 'text' in value ? value.text : [];
  return typeof start === 'string' && /^(?:https?:\/\/)?(?:localhost|127\.0\.0\.1)\b/.test(start);
}

function indexVariables(variables: readonly ImportedVariable[]): Map<string, ImportedVariable> {
  return new Map(variables.map((variable) => [`${variable.scope} ${variable.name}`, variable]));
}
