import type { ImportedExpression, ImportedText } from '../../model.js';
import { translateDynamicVariable } from '../../scripts/index.js';
import { compactText, formatMembers } from '../shared/expressions.js';

export const PLACEHOLDER = /\{\{([^{}]+)\}\}/g;
const NESTED_PLACEHOLDER = /\{\{[\w.$-]*\{\{[^{}]+\}\}[\w.-]*\}\}/;
const DYNAMIC_NAME = /^\$(random[A-Z]|guid$|timestamp$|isoTimestamp$|oauth2\.|secrets\.)/;
const MEMBER_PATH = /^([^.[]+)((?:\.[^.[\]]+|\[\d+\])+)$/;

type Report = (reason: string, code: string) => void;

/** Reads `{{name}}` as Postman and Bruno do. */
export class Placeholders {
  /** The variables whose values cannot be translated, each with the reason. */
  private readonly faults = new Map<string, string>();
  /** Which variables have each variable in their value. */
  private readonly readers = new Map<string, Set<string>>();

  constructor(
    private readonly dialect: 'postman' | 'bruno',
    /** In Bruno, `{{user.id}}` is a field of `user` unless a variable has that whole name. */
    private readonly variableNames: ReadonlySet<string> = new Set(),
  ) {}

  read(text: string, report: Report): ImportedText {
    const nested = NESTED_PLACEHOLDER.exec(text);
    if (nested) report('the name of a variable is made of another variable', nested[0]);
    const pieces = text.split(PLACEHOLDER).map((piece, index) => {
      if (index % 2 === 0) return piece;
      const expression = this.readName(piece, report);
      return expression ? { expression } : `{{${piece}}}`;
    });
    return compactText(pieces);
  }

  /** The value of a variable. A fault in it is reported to whatever reads the variable. */
  readValue(variable: string, text: string): ImportedText {
    for (const [, name = ''] of text.matchAll(PLACEHOLDER)) {
      this.readers.set(name, (this.readers.get(name) ?? new Set<string>()).add(variable));
    }
    return this.read(text, (reason) => this.addFault(variable, reason));
  }

  private addFault(variable: string, reason: string): void {
    const faulty = new Set([variable]);
    for (const name of faulty) {
      this.faults.set(name, reason);
      for (const reader of this.readers.get(name) ?? []) faulty.add(reader);
    }
  }

  private readName(name: string, report: Report): ImportedExpression | undefined {
    const fault = this.faults.get(name);
    if (fault !== undefined) report(fault, `{{${name}}}`);
    const dynamic = name.startsWith('$') ? translateDynamicVariable(name, this.dialect) : undefined;
    if (dynamic) return dynamic;
    if (DYNAMIC_NAME.test(name)) {
      report(`{{${name}}} has no counterpart`, `{{${name}}}`);
      return undefined;
    }
    const external = this.dialect === 'postman' ? /^vault:(.+)/ : /^process\.env\.(.+)/;
    const externalName = external.exec(name)?.[1];
    if (externalName !== undefined) return [{ variable: externalName, scope: 'process' }];
    if (this.dialect === 'postman') return [{ variable: name }];
    if (name.startsWith('?')) report('Bruno asks its user for a value', `{{${name}}}`);
    return this.readMembers(name) ?? [{ variable: name }];
  }

  private readMembers(name: string): ImportedExpression | undefined {
    const [, variable = '', path = ''] = MEMBER_PATH.exec(name) ?? [];
    if (this.variableNames.has(name) || !this.variableNames.has(variable)) return undefined;
    const keys = path.match(/[^.[\]]+/g)?.map((key) => (/^\d+$/.test(key) ? Number(key) : key));
    return [{ variable }, formatMembers(keys ?? [])];
  }
}
