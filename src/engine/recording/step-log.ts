import { getResponseSchema } from '../../checks/json-schema/response-schemas.js';
import { maskInPlace } from '../../results/masking/mask.js';
import type { Secrets } from '../../results/masking/secrets.js';
import type { StepResult, StepShape } from '../../results/model.js';
import { ShapeCollector } from '../../results/shapes/collector.js';
import { getStatus } from '../../results/status.js';
import { collectSecrets } from './collect-secrets.js';
import type { StepReport } from './raw-step.js';
import { estimateDetailSize, estimateSourcesSize, fillStepResult } from './to-step-result.js';

/** The headers and bodies kept for passed steps. Failed steps get as much again. */
const MAX_DETAIL_CHARACTERS = 8 * 1024 * 1024;

const BATCH_STEPS = 64;
const BATCH_BYTES = 256 * 1024;

export interface StepLogEntry {
  step: StepResult;
  report: StepReport;
  testId: string;
  /** However large the run, the first failure of a test keeps its detail. */
  isFirstFailure: boolean;
}

/**
 * Completes the results of finished steps: collects their secrets and shapes, keeps the detail that
 * fits, and masks it. It works in batches, which is much cheaper than doing this between requests.
 * Call `flush` before showing a step.
 */
export class StepLog {
  private readonly pending: StepLogEntry[] = [];
  private pendingBytes = 0;
  private readonly detailSize = { passed: 0, failed: 0 };
  private readonly shapeCollector = new ShapeCollector();

  constructor(private readonly secrets: Secrets) {}

  add(entry: StepLogEntry): void {
    this.pending.push(entry);
    this.pendingBytes += entry.report.response?.body.size ?? 0;
    if (this.pending.length >= BATCH_STEPS || this.pendingBytes >= BATCH_BYTES) this.flush();
  }

  flush(): void {
    const entries = this.pending.splice(0);
    this.pendingBytes = 0;
    for (const { report } of entries) collectSecrets(report, this.secrets);
    for (const entry of entries) this.completeStep(entry);
  }

  shapes(): StepShape[] {
    return this.shapeCollector.shapes();
  }

  private completeStep({ step, report, testId, isFirstFailure }: StepLogEntry): void {
    const { prepared, written, response } = report;
    if (response && !response.failure && !report.isRetried) {
      const { body } = response;
      const status = getStatus(response);
      const sample = response.shapeSample ?? body.json;
      this.shapeCollector.add(testId, step.task, status, sample, getResponseSchema(body));
      if (prepared && written) {
        this.shapeCollector.addRequest(testId, step.task, prepared.request.method, written);
      }
    }
    const group = step.status === 'passed' ? 'passed' : 'failed';
    this.detailSize[group] += estimateDetailSize(report);
    if (group === 'failed') this.detailSize.failed += estimateSourcesSize(report);
    const isDetailed = this.detailSize[group] <= MAX_DETAIL_CHARACTERS || isFirstFailure;
    fillStepResult(step, report, isDetailed, this.secrets);
    maskInPlace(step, this.secrets);
  }
}
