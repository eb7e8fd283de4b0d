import type { NamedFinding } from '../../checks/expectation.js';
import type { Warning } from '../../language/errors.js';
import type { StepResult } from '../../results/model.js';
import type { StepReport } from './raw-step.js';

/** Findings that a step may have although the file asks for no check. */
const IMPLICIT_KINDS = ['graphql', 'request', 'fan-out'];

/** Tells whether the guards of its assertions left a test with nothing to check. */
export class GuardLog {
  /** Whether a check ran that the file asks for, as opposed to the default check of the status. */
  private hasWrittenCheck = false;
  private hasNamedStatus = false;
  private hasNumericStatus = false;
  private firstSkipped?: NamedFinding;
  private uncheckedSteps?: Set<StepResult>;

  note(step: StepResult, { findings, hasDefaultStatus, response }: StepReport): void {
    if (step.cleanup) return;
    this.hasNamedStatus ||= response?.statusName !== undefined;
    this.hasNumericStatus ||= response?.status !== undefined;
    let hasSkipped = false;
    let hasChecked = false;
    for (const finding of findings) {
      const { kind, skipped, acceptsAnything } = finding;
      if (skipped) {
        hasSkipped = true;
        this.firstSkipped ??= finding;
      } else if (!acceptsAnything) {
        hasChecked = true;
        const isImplicit = kind === 'status' ? hasDefaultStatus : IMPLICIT_KINDS.includes(kind);
        if (!isImplicit) this.hasWrittenCheck = true;
      }
    }
    if (!hasSkipped || hasChecked) return;
    this.uncheckedSteps ??= new Set();
    this.uncheckedSteps.add(step);
  }

  isUnchecked(step: StepResult): boolean {
    return this.uncheckedSteps?.has(step) ?? false;
  }

  /** For a test that did nothing else. */
  get skipReason(): string | undefined {
    return this.firstSkipped?.message;
  }

  /** For a test that passed. */
  findWarning(): Warning | undefined {
    if (!this.firstSkipped || this.hasWrittenCheck) return undefined;
    const statuses = this.hasNamedStatus ? ['the status OK'] : [];
    if (this.hasNumericStatus || !this.hasNamedStatus) statuses.unshift('a status below 400');
    const message =
      `this is false, so the test passed on nothing but ${statuses.join(' and ')}; ` +
      'if that is enough, say so with "status" under "expect"';
    return { code: 'nothing-checked', message, span: this.firstSkipped.span };
  }
}
