import type { NamedFinding } from '../../checks/expectation.js';
import type { Value } from '../../language/value.js';
import type { PreparedRequest, Response } from '../../protocols/protocol.js';
import type { CheckResult } from '../../results/model.js';
import type { Parameter, WrittenRequest } from '../../suite/model.js';

/** Which task a step ran. Without a `label`, it is shown as the call: `task(args)`. */
export interface StepIdentity {
  task: string;
  label?: string;
  params?: readonly Parameter[];
  args?: readonly (Value | undefined)[];
}

/** What a step did, before it is truncated and masked to become a `StepResult`. */
export interface StepReport {
  identity: StepIdentity;
  start: number;
  duration: number;
  findings: NamedFinding[];
  /** True when the file names no status, so that the default was checked. */
  hasDefaultStatus?: boolean;
  attempt?: number;
  /** Of the nearest `repeat` around the step. */
  round?: number;
  /** True for a failed attempt that another will follow. */
  isRetried?: boolean;
  prepared?: PreparedRequest;
  written?: WrittenRequest;
  response?: Response;
  /** For the failed findings that read values. */
  operands?: Map<NamedFinding, Operands>;
}

export type Operands = Pick<CheckResult, 'reads' | 'sources' | 'hasMoreSources'>;

export function hasPassed({ findings }: StepReport): boolean {
  return findings.every(({ passed }) => passed);
}
