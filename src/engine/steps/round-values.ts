import { getDoubts, MissingDataError } from '../../language/doubts/doubt.js';
import { UserError } from '../../language/errors.js';
import { detachFromSource } from '../../language/evaluation/collected.js';
import type { Namespace } from '../../language/evaluation/scope.js';
import type { Value } from '../../language/value.js';
import type { FieldsRead } from '../../suite/model.js';
import type { StepBindings } from '../step-bindings.js';
import { CollectedStepValue, StepNamespace } from '../step-value.js';

/** Collects the results of a loop's rounds, and keeps of each only what is read afterwards. */
export class RoundValues {
  private readonly valuesByName = new Map<string, Namespace[] | undefined>();

  constructor(private readonly fieldsRead: FieldsRead) {}

  add(round: StepBindings): void {
    for (const [name, value] of round.own) {
      let values = this.valuesByName.get(name);
      if (value) {
        values ??= [];
        const fields = this.fieldsRead.get(name);
        if (fields) values.push(fields === 'all' ? value : new KeptFields(value, fields));
        // Not left empty, so that a read which the loader missed fails and does not see no rounds.
        else if (values.length === 0) values.push(new KeptFields(value, []));
      }
      // As in a fan-out, a step that ran in no round has no value.
      this.valuesByName.set(name, values);
    }
  }

  bindTo(bindings: StepBindings): void {
    for (const [name, values] of this.valuesByName) {
      bindings.own.set(name, values && new CollectedStepValue(values));
    }
  }
}

/** Some fields of a step, without the response that they came from. */
class KeptFields extends StepNamespace {
  private readonly fields = new Map<string, Value | UserError>();

  constructor(step: Namespace, names: Iterable<string>) {
    super();
    if (step instanceof StepNamespace) this.copyOrigin(step);
    for (const name of names) this.fields.set(name, readField(step, name));
  }

  field(name: string): Value {
    const value = this.fields.get(name);
    if (value === undefined) throw new Error(`the field "${name}" of a round was not kept`);
    if (!(value instanceof UserError)) return value;
    // A new error each time, because each reader gives it its own place.
    throw value instanceof MissingDataError
      ? value.withMessage(value.message)
      : new UserError(value.code, value.message);
  }

  toValue(): Value {
    throw new Error('a round that is read as a whole was not kept whole');
  }
}

function readField(step: Namespace, name: string): Value | UserError {
  try {
    const value = step.field(name);
    return getDoubts(value).length > 0 ? value : detachFromSource(value);
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}
