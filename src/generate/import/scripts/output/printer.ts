import type {
  ImportedAction,
  ImportedExpression,
  ImportedText,
  SourcePlace,
  VariableRead,
  VariableWrite,
} from '../../model.js';
import { enclose, type Code, type Reference, type Temporary } from '../symbolic/code.js';
import { toCode } from '../symbolic/convert.js';
import type { JsValue } from '../symbolic/values.js';

/** A place in a list of actions, where a value can be saved for later. */
export interface Slot {
  saves: ImportedAction[];
  place: SourcePlace;
}

/** Turns code into the model's expressions, and saves the values that would be out of reach. */
export class Printer {
  /** The response that `body` and `status` stand for. */
  response = 0;
  readonly responseSlots = new Map<number, Slot>();
  /** For each variable, the place before each write to it so far. */
  readonly writeSlots = new Map<string, Map<number, Slot>>();
  /** How often each temporary was printed. */
  readonly uses = new Map<Temporary, number>();
  private readonly saved = new Map<unknown, VariableRead>();

  /** `shared` are the temporaries that need a variable. The others are written in place. */
  constructor(readonly shared: ReadonlySet<Temporary>) {}

  print(code: Code): ImportedExpression {
    const pieces: (string | VariableRead)[] = [];
    const isAlone = code.parts.length === 1;
    for (const part of code.parts) {
      for (const piece of typeof part === 'string' ? [part] : this.printReference(part, isAlone)) {
        const last = pieces.at(-1);
        if (typeof last === 'string' && typeof piece === 'string')
          pieces[pieces.length - 1] = last + piece;
        else pieces.push(piece);
      }
    }
    return pieces;
  }

  printText(value: JsValue): ImportedText {
    if (value.kind === 'constant') return [String(value.value)];
    if (value.kind === 'term' && value.origin?.kind === 'joined') {
      return value.origin.pieces.flatMap((piece) => this.printText(piece));
    }
    return [{ expression: this.print(toCode(value)) }];
  }

  nameOf(key: unknown, name: string): VariableRead {
    let read = this.saved.get(key);
    if (!read) {
      const taken = new Set([...this.saved.values()].map(({ variable }) => variable));
      let variable = `script_${name}`;
      for (let count = 2; taken.has(variable); count++) variable = `script_${name}_${count}`;
      read = { variable, scope: 'local' };
      this.saved.set(key, read);
    }
    return read;
  }

  private printReference(part: Reference, isAlone: boolean): ImportedExpression {
    switch (part.kind) {
      case 'item':
      case 'generator':
        return [part.name];
      case 'temporary':
        this.uses.set(part, (this.uses.get(part) ?? 0) + 1);
        if (this.shared.has(part)) return [this.nameOf(part, part.name)];
        return this.print(isAlone ? part.code : enclose(part.code));
      case 'response': {
        const slot =
          part.response === this.response ? undefined : this.responseSlots.get(part.response);
        return [slot ? this.save(slot, part, part.name, part.name) : part.name];
      }
      case 'variable': {
        const { name, scope, isPlaceholder } = part;
        const read = {
          variable: name,
          ...(scope && { scope }),
          ...(isPlaceholder && { isPlaceholder }),
        };
        const slot = this.findWriteSlot(part.name, part.version);
        return [slot ? this.save(slot, part, `previous_${part.name}`, read) : read];
      }
    }
  }

  /** The place before the first write that this version of the variable does not include. */
  private findWriteSlot(name: string, version: number): Slot | undefined {
    for (const [written, slot] of this.writeSlots.get(name) ?? [])
      if (written >= version) return slot;
    return undefined;
  }

  private save(
    slot: Slot,
    part: Reference,
    name: string,
    value: string | VariableRead,
  ): VariableRead {
    const key = JSON.stringify(part);
    const isSaved = this.saved.has(key);
    const read = this.nameOf(key, name);
    const { variable } = read;
    const write: VariableWrite = {
      kind: 'set',
      place: slot.place,
      variable,
      scope: 'local',
      value: [value],
    };
    if (!isSaved) slot.saves.push(write);
    return read;
  }
}
