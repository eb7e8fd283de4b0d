import type { OpenApiValidator } from '../checks/openapi/validator.js';
import type { Warn } from '../language/errors.js';
import type { Value } from '../language/value.js';
import type { Response } from '../protocols/protocol.js';
import { isPlainEquality, readsItemsAlike } from './assertions/expression-kinds.js';
import { withBody } from './changes/changed-response.js';
import type { Edit } from './changes/edits.js';
import type { Field } from './changes/field-tree.js';
import { ReadTracker } from './changes/read-tracker.js';
import type { Survey } from './changes/survey.js';
import { combine, MISSED, tryAtPositions, type EditResult } from './item-trials.js';
import { getBody, type RecordedCall } from './recording/model.js';
import { isFailure, judgeFindings, pickStronger, type Outcome } from './replay/outcome.js';
import { toReplayedExchange } from './replay/replay-request.js';
import type { Replayer } from './replay/replayer.js';
import { listSchemaChecks, type SchemaCheck } from './replay/schema-checks.js';
import { Trial, type AssertionProbe } from './replay/trial.js';

/** In bytes. Above it, expressions are replayed on a sample if they treat it as they do the whole. */
const MAX_REPLAYED_SIZE = 100_000;

/** Tries changes to the response of one call. */
export class CallTrials {
  /** The body that replays start from: the recorded one, or a sample of it. */
  body: Value;
  /** After `trackReads`: the same for calls whose responses the same checks and tasks read. */
  readerKey = '';
  /** Each with the smallest body that it accepts. */
  private readonly schemaChecks: { check: SchemaCheck; body: Value }[] = [];
  private tracker?: ReadTracker;
  /** False if even the unchanged response does not give the recorded run. */
  private isReplayable = true;
  /** The replay of the unchanged response. */
  private control?: Trial;

  constructor(
    readonly call: RecordedCall,
    readonly root: Field,
    readonly survey: Survey,
    private readonly replayer: Replayer,
    private readonly onTrial: (trial: Trial) => void,
  ) {
    this.body = getBody(call);
  }

  async addSchemaChecks(validator: OpenApiValidator | undefined): Promise<void> {
    const checks = listSchemaChecks(this.call, validator);
    if (checks.length === 0) return;
    const sample = this.survey.getSample();
    for (const check of checks) {
      // A schema may ask for more items than the sample has.
      const fits = sample === this.body || (await this.validate(check, sample)) === 'missed';
      this.schemaChecks.push({ check, body: fits ? sample : this.body });
    }
  }

  /** Replays the unchanged response, to learn what is read of it. */
  async trackReads(probe?: AssertionProbe, onRead?: (field: Field) => void): Promise<ReadTracker> {
    const { response } = this.call.exchange;
    const tracker = new ReadTracker(this.body, this.root);
    tracker.onRead = onRead;
    this.control = await this.replay(tracker.wrap(response), probe);
    const { outcome, readers, assertions } = this.control;
    const places = [...this.call.checks, ...assertions.keys()].map(({ span }) => span.start);
    const steps = Array.from(readers, (step) =>
      step.kind === 'call' ? step.task.id : step.span.start,
    );
    this.readerKey = [...new Set([...places, ...steps])].join();
    tracker.onRead = undefined;
    this.isReplayable = outcome === 'missed';
    this.tracker = tracker;
    return tracker;
  }

  /** Learns what is read of the response, and chooses the body that replays start from. */
  async prepareReplays(): Promise<void> {
    const isLarge = this.call.exchange.response.body.size > MAX_REPLAYED_SIZE;
    if (isLarge && (await this.useSampleIfUniform())) return;
    await this.trackReads();
    if (isLarge) await this.useSampleIfAlike();
  }

  /** False if the checks are all equalities, so that no other value can fail them by chance. */
  get mayFailByChance(): boolean {
    const { control, schemaChecks } = this;
    if (!control || control.hasGuard || schemaChecks.length > 0) return true;
    return ![...control.assertions.keys()].every(isPlainEquality);
  }

  /** Where only assertions read the body, their text may show that its other items add nothing. */
  private async useSampleIfUniform(): Promise<boolean> {
    const { body, call } = this;
    if (call.task.extract.length > 0 || call.task.repeat) return false;
    this.body = this.survey.getSample();
    // The text is that of the whole body, so a replay that reads it shows nothing.
    const { isTextRead } = await this.trackReads();
    const { control, isReplayable } = this;
    const params = call.task.params.map(({ name }) => name);
    const isUniform =
      isReplayable &&
      !isTextRead &&
      control?.hasGuard === false &&
      [...control.readers].every(({ kind }) => kind === 'assert') &&
      [...control.assertions.keys()].every((assertion) => readsItemsAlike(assertion, params));
    if (!isUniform) this.body = body;
    return isUniform;
  }

  private async useSampleIfAlike(): Promise<void> {
    const { body, tracker, readerKey, isReplayable, control } = this;
    if (!isReplayable || !tracker || tracker.isTextRead) return;
    this.body = this.survey.getSample();
    const { reads } = await this.trackReads();
    const readsTheSame = [...tracker.reads].every(([field, { positions }]) => {
      const isWhollyRead = positions.length === this.survey.fields.get(field)?.count;
      const count = reads.get(field)?.positions.length;
      return count === (isWhollyRead ? field.listPositions(this.body).length : positions.length);
    });
    const readsNoMore = reads.size === tracker.reads.size;
    if (this.isReplayable && this.readerKey === readerKey && readsTheSame && readsNoMore) return;
    Object.assign(this, { body, tracker, readerKey, isReplayable, control });
  }

  isRead(field: Field): boolean {
    const { tracker, isReplayable } = this;
    return !isReplayable || !tracker || tracker.isTextRead || tracker.reads.has(field);
  }

  /** A field that no expression reads is changed only in the sample. */
  listValues(field: Field): Value[] {
    return field.listValues(this.isRead(field) ? this.body : this.survey.getSample());
  }

  async tryStatus(response: Response): Promise<Outcome> {
    const outcome = this.isReplayable ? (await this.replay(response)).outcome : 'unknown';
    if (isFailure(outcome)) return outcome;
    for (const { check, body } of this.schemaChecks) {
      if ((await this.validate(check, body, response)) === 'caught') return 'caught';
    }
    return outcome;
  }

  async tryEdit(field: Field, edit: Edit): Promise<EditResult> {
    let result = MISSED;
    for (const { check, body } of this.schemaChecks) {
      const judge = (changed: Value): Promise<Outcome> => this.validate(check, changed);
      result = combine(result, await tryAtPositions(body, field.listPositions(body), edit, judge));
      if (result.outcome === 'caught' && result.holdsForEachItem) return result;
    }
    if (!this.isRead(field)) return result;
    if (!this.isReplayable) return combine(result, { ...MISSED, outcome: 'unknown' });

    const { response } = this.call.exchange;
    const positions = field.listPositions(this.body);
    const read = this.tracker?.isTextRead ? positions : this.tracker?.reads.get(field)?.positions;
    const judge = async (changed: Value): Promise<Outcome> =>
      (await this.replay(withBody(response, changed))).outcome;
    return combine(result, await tryAtPositions(this.body, positions, edit, judge, read));
  }

  async replay(response: Response, probe?: AssertionProbe): Promise<Trial> {
    const trial = new Trial(new Map([[this.call, response]]), probe);
    await this.replayer.runTrial(trial);
    this.onTrial(trial);
    return trial;
  }

  private async validate(
    check: SchemaCheck,
    body: Value,
    response = this.call.exchange.response,
  ): Promise<Outcome> {
    let warningOutcome: Outcome = 'missed';
    const warn: Warn = (warning) => {
      if (this.replayer.isFailure(warning)) warningOutcome = 'caught';
    };
    const findings = await check(toReplayedExchange(this.call, withBody(response, body)), warn);
    return pickStronger(judgeFindings(findings, 'caught'), warningOutcome);
  }
}
