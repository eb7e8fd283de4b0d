// What reading a script leaves for `output/`.
import type { ImportedRequest, ImportedText, Untranslated, VariableScope } from '../../model.js';
import type { Temporary } from '../symbolic/code.js';
import type { Condition, JsValue, Path, Term } from '../symbolic/values.js';

export type PrintText = (value: JsValue) => ImportedText;

export type Effect =
  /** `isImplicit`: JavaScript throws without it, as on reading a field of `undefined`. */
  | { kind: 'check'; condition: Condition; name?: string; isImplicit?: boolean; entry?: Path }
  | { kind: 'write'; variable: string; scope: VariableScope; value?: Term; version: number }
  | { kind: 'temporary'; temporary: Temporary }
  | { kind: 'sleep'; milliseconds: number }
  | { kind: 'skip' }
  | { kind: 'set-header'; name: string; value?: JsValue }
  | {
      kind: 'request';
      response: number;
      build: (print: PrintText) => Omit<ImportedRequest, 'place' | 'before' | 'after'>;
      steps: Step[];
    }
  | Omit<Untranslated, 'place'>;

export type Step = Effect & { line: number; path: Path | undefined };
