import { toText } from '../../../language/convert.js';
import { stringifyJson } from '../../../language/json.js';
import { literalText } from '../../../language/syntax/tree.js';
import { getOwn } from '../../../language/value.js';
import type {
  ImportedExpression,
  ImportedText,
  SourcePlace,
  VariableRead,
  VariableScope,
} from '../model.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { addTodo, type TaskDraft } from '../tasks/draft.js';
import {
  addParentheses,
  joinAsOperand,
  mergePieces,
  printMember,
  tryParseExpression,
  type Operand,
  type Pieces,
} from '../templates.js';
import { listScopes, SCOPES, toLoneRead } from './definitions.js';
import { describeExpression, hideInExpression, joinNeighbours } from './expressions.js';
import type { Origin, RunVariables, Write } from './run-variables.js';
import { toPlaceholder } from './static-vars.js';
import { toVarName } from './var-table.js';

const MAX_EXPANSIONS = 1000;
/** How many writers that may all have been skipped a read looks through. */
const MAX_FALLBACKS = 8;
const GUARD = /^\s*(?:is (?:not )?defined|\|\s*default\()/;

/** For the read between these two pieces of an expression. */
function isJoinedToText(previous: unknown, next: unknown): boolean {
  if (typeof next === 'string' && /^(?:[.[]| \|)/.test(next)) return false;
  if (typeof next === 'string' && next.startsWith(' ~ ')) return true;
  return typeof previous === 'string' && /(?:~ |\bstring\()$/.test(previous);
}

/** Turns the reads of variables in one task into reads of vars and of earlier tasks. */
export class Binder {
  /** The unfinished task that something bound so far depends on. */
  unfinished: TaskDraft | undefined;
  private readonly expanding = new Set<string>();
  private expansionCount = 0;

  constructor(
    private readonly task: TaskDraft,
    private readonly place: SourcePlace,
    private readonly variables: RunVariables,
    private readonly secrets: SecretStore,
    /** The test that gets the `todo`s, if the task is its helper. */
    private readonly test: TaskDraft = task,
  ) {}

  bindText(text: ImportedText): Pieces {
    const pieces = text.flatMap((piece) => {
      if (typeof piece === 'string') return [piece];
      const read = toLoneRead(piece.expression);
      if (read) return this.readAsText(read);
      const operand = this.bindExpression(piece.expression);
      return [literalText(tryParseExpression(operand.code)) ?? operand];
    });
    return mergePieces(pieces);
  }

  bindExpression(written: ImportedExpression): Operand {
    // A credential is known by the name before it, which may be in another piece.
    const expression = joinNeighbours(written);
    const guardedNames = new Set<string>();
    const operands = expression.map((piece, index): Operand => {
      if (typeof piece === 'string') return { code: hideInExpression(piece, this.secrets) };
      const operand = this.read(piece.variable, listScopes(piece));
      if (operand) return operand;
      if (piece.isPlaceholder) return joinAsOperand(this.readAsText(piece));
      const [previous, next] = [expression[index - 1], expression[index + 1]];
      // It is missing unless `--var` gives it, and such a var may be read only under a guard.
      const code = `vars.${toVarName(piece.variable)}`;
      if (typeof next === 'string' && /^\s*is (?:not )?defined/.test(next)) guardedNames.add(code);
      if (!guardedNames.has(code) && this.isRequired(piece))
        return this.readStatic(piece.variable, listScopes(piece));
      const isText = isJoinedToText(previous, next);
      // The var of that name has the value of another scope, or the one that was unset.
      if (this.variables.statics.isDefined(piece.variable, SCOPES))
        return { code: isText ? "'undefined'" : '{}.unset' };
      if (isText) return { code: `default(${code}, 'undefined')` };
      const isGuarded =
        guardedNames.has(code) ||
        this.variables.statics.undefinedVars.has(toVarName(piece.variable)) ||
        (typeof next === 'string' && GUARD.test(next)) ||
        (typeof previous === 'string' && previous.endsWith('default('));
      return { code: isGuarded ? code : `default(${code}, {}.unset)` };
    });
    const [first] = operands;
    if (first && toLoneRead(expression)) return first;
    const code = addParentheses(
      operands
        .map((operand) => operand.code)
        .join('')
        .trim(),
    );
    return { ...describeExpression(code), code };
  }

  /** Undefined when nothing has defined the variable. */
  read(name: string, scopes: readonly VariableScope[]): Operand | undefined {
    const origin = this.find(name, scopes);
    return origin.kind === 'none' ? undefined : joinAsOperand(this.readOrigin(name, origin, 0));
  }

  private readAsText(read: VariableRead): Pieces {
    const { variable: name } = read;
    const origin = this.find(name, listScopes(read));
    if (origin.kind !== 'none') return this.readOrigin(name, origin, 0);
    const { statics } = this.variables;
    // A var would make it defined for the scripts that write it later, or that have unset it.
    if (statics.definitions.writtenNames.has(name) && !this.isRequired(read))
      return [toPlaceholder(name)];
    return [this.readStatic(name, origin.scopes)];
  }

  /** For a variable with no value: whether the user has to give it one. */
  private isRequired(read: VariableRead): boolean {
    const { variables } = this;
    if (!variables.statics.definitions.areRequired) return false;
    return !variables.findUnfinished(
      read.variable,
      variables.find(read.variable, listScopes(read)),
    );
  }

  private readStatic(name: string, scopes: readonly VariableScope[]): Operand {
    const operand = this.variables.statics.read(name, scopes);
    this.test.staticReads.add(operand.code);
    return operand;
  }

  private find(name: string, scopes: readonly VariableScope[]): Origin {
    const origin = this.variables.find(name, scopes);
    const unfinished = this.variables.findUnfinished(name, origin);
    this.unfinished ??= unfinished;
    if (unfinished && unfinished !== this.test && !this.test.dependsOn.has(unfinished)) {
      this.test.dependsOn.add(unfinished);
      this.addTodo(`"${name}" depends on what was not translated in "${unfinished.id}"`);
    }
    return origin;
  }

  private readOrigin(name: string, origin: Origin, depth: number): Pieces {
    const { statics } = this.variables;
    if (origin.kind === 'write') return [this.readWrite(name, origin.write, origin.scopes, depth)];
    if (origin.kind === 'row') return this.readColumn(name);
    if (statics.isFixed(name, origin.scopes)) return [this.readStatic(name, origin.scopes)];
    return this.expand(name, origin.scopes);
  }

  private readWrite(
    name: string,
    write: Write,
    scopes: readonly VariableScope[],
    depth: number,
  ): Operand {
    const { task, stored } = write;
    if (!stored) throw new Error('a variable that was unset has no value to read');
    stored.value.isRead = true;
    if (task === this.task) return { ...stored.operand, code: stored.name };
    this.task.reads.add(task);
    const operand = { ...stored.operand, code: `${task.id}.${stored.name}` };
    const mayBeSkipped = task.conditions.length > 0 && depth < MAX_FALLBACKS;
    const earlier = mayBeSkipped ? this.variables.find(name, scopes, write) : undefined;
    if (!earlier) return operand;
    if (earlier.kind === 'none') return { ...operand, mayBeMissing: true };
    const fallback = joinAsOperand(this.readOrigin(name, earlier, depth + 1));
    return {
      code: `default(${operand.code}, ${fallback.code})`,
      mayBeMissing: fallback.mayBeMissing,
    };
  }

  private readColumn(name: string): Pieces {
    if (this.variables.hasCases) {
      this.task.columns.add(name);
      return [{ code: printMember('case', name) }];
    }
    const value = getOwn(this.variables.row, name) ?? null;
    if (typeof value === 'string') return this.secrets.hideField(name, [value]);
    const json = joinAsOperand(this.secrets.hideInText([stringifyJson(value)]));
    const isScalar = typeof value !== 'object' || value === null;
    return [
      isScalar ? { code: addParentheses(toText(value)) } : { code: `from_json(${json.code})` },
    ];
  }

  /** The source's tool works such a variable out anew wherever it is read. */
  private expand(name: string, scopes: readonly VariableScope[]): Pieces {
    if (this.expanding.has(name)) return [toPlaceholder(name)];
    if (++this.expansionCount > MAX_EXPANSIONS || this.expanding.size > MAX_FALLBACKS * 4) {
      this.addTodo('its variables are made of too many others');
      return [toPlaceholder(name)];
    }
    const variables = this.variables.statics.definitions
      .findAll(name, scopes)
      .filter((variable) => variable !== undefined);
    const texts = variables.map(({ value }) =>
      'text' in value ? value.text : [toText(value.literal)],
    );
    if (new Set(texts.map((text) => JSON.stringify(text))).size > 1) {
      this.addTodo(`"${name}" changes during the run, and is made differently in each environment`);
    }
    this.expanding.add(name);
    const pieces = this.bindText(texts[0] ?? []);
    this.expanding.delete(name);
    return pieces;
  }

  private addTodo(reason: string): void {
    addTodo(this.test, { reason, place: this.place });
  }
}
