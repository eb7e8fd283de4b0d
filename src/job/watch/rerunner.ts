import { resolve } from 'node:path';
import type { RunHooks } from '../../engine/run-hooks.js';
import { runSuite } from '../../engine/run-suite.js';
import { pluralize } from '../../language/preview.js';
import { maskInPlace } from '../../results/masking/mask.js';
import type { Secrets } from '../../results/masking/secrets.js';
import type { Problem } from '../../results/model.js';
import {
  applyStrict,
  createEmptyRunData,
  finalizeResults,
  type RunData,
} from '../../results/verdict.js';
import { countFilesWithTests } from '../../suite/included-files.js';
import type { CompiledSuite, SuiteFile } from '../../suite/model.js';
import { createSecrets } from '../create-secrets.js';
import { finishJob } from '../finish-job.js';
import type { JobOptions } from '../options.js';
import { problemFromError } from '../problems.js';
import { applyConfiguration } from '../run-job.js';
import { storeIgnoreRules } from '../store-ignore-rules.js';
import type { PartialRun, WatchEvent, WatchHost } from './events.js';
import { FileVerdicts } from './file-verdicts.js';
import type { KeptService } from './kept-service.js';
import type { SuiteInputs } from './suite-inputs.js';

/** Loads the whole suite, and runs the files whose last result no longer holds. */
export class Rerunner {
  private readonly verdicts = new FileVerdicts();
  /** Kept until a load succeeds, so that an error in one file loses no change to another. */
  private readonly changed = new Set<string>();
  private hadLoadError = false;

  constructor(
    private readonly options: JobOptions,
    private readonly host: WatchHost,
    private readonly inputs: SuiteInputs,
    private readonly service: KeptService,
  ) {}

  /** Makes the next run a whole one. */
  forgetResults(): void {
    this.verdicts.clear();
  }

  /** Never throws: whatever goes wrong is among the problems of the results. */
  async run(changed: readonly string[]): Promise<WatchEvent> {
    for (const path of changed) this.changed.add(path);
    const secrets = createSecrets({
      ...this.host,
      onSecret: (value) => this.service.secrets.add(value),
    });
    let { options } = this;
    let problems: Problem[] = [];
    let runData = createEmptyRunData();
    let partial: PartialRun | undefined;
    try {
      const { suite, configuration, problems: loadProblems } = await this.inputs.load(secrets);
      options = applyConfiguration(options, configuration);
      problems = loadProblems;
      if (suite) {
        // A `start` from the configuration runs in the configuration's folder.
        const cwd = this.options.start === undefined ? configuration.folder : this.host.cwd;
        if (this.service.needsStart(options, cwd)) this.forgetResults();
        const files = this.selectFiles(suite);
        const stillFailing = this.verdicts.listFailing();
        if (files.length === 0) return { type: 'unaffected', problems, stillFailing };

        const fileCount = countFilesWithTests(files);
        const totalFileCount = countFilesWithTests(suite.files);
        if (fileCount < totalFileCount) partial = { fileCount, totalFileCount, stillFailing };
        runData = await this.runFiles(narrowSuite(suite, files), options, cwd, secrets);
        runData = storeIgnoreRules(runData, configuration, secrets);
      }
      this.hadLoadError = !suite;
    } catch (error) {
      problems.push(maskInPlace(problemFromError(error), secrets));
    }
    const allProblems = applyStrict([...problems, ...runData.problems], options.strict);
    return this.finish({ ...runData, problems: allProblems }, options, partial);
  }

  private selectFiles(suite: CompiledSuite): SuiteFile[] {
    const files = suite.files.filter(({ tests }) => tests.length > 0);
    const isAffected = this.inputs.createAffectedTest(this.changed);
    this.changed.clear();
    const outdated = this.verdicts.selectOutdated(files, isAffected);
    if (outdated.length > 0 || !this.hadLoadError) return outdated;
    // The reports would go on showing an error that is gone.
    this.forgetResults();
    return files;
  }

  private async runFiles(
    suite: CompiledSuite,
    options: JobOptions,
    cwd: string,
    secrets: Secrets,
  ): Promise<RunData> {
    const problems = await this.service.prepare(suite, options, cwd);
    if (problems.length > 0) return { ...createEmptyRunData(), problems };
    const { signal, forceAbort, onEvent } = this.host;
    const hooks = options.updateSnapshots ? this.createSnapshotHooks() : undefined;
    const data = await runSuite(suite, { ...options, secrets, signal, forceAbort, onEvent, hooks });
    this.verdicts.record(suite.files, data, options);
    const serviceProblems = await this.service.check('during the tests');
    return { ...data, problems: [...serviceProblems, ...data.problems] };
  }

  private createSnapshotHooks(): RunHooks {
    const { cwd, root = cwd } = this.host;
    return {
      send: (prepared) => prepared.send(),
      afterTests: async ({ writtenSnapshots }) => {
        for (const { name } of writtenSnapshots)
          this.inputs.files.acceptChange(resolve(root, name));
        return { problems: [] };
      },
    };
  }

  private async finish(
    data: RunData,
    options: JobOptions,
    partial?: PartialRun,
  ): Promise<WatchEvent> {
    const note = partial && describePartialRun(partial);
    // Coverage by some of the files would read as that of the suite.
    const stored = note
      ? { ...data, coverage: undefined, problems: [...data.problems, note] }
      : data;
    const results = finalizeResults(stored, this.host.signal.aborted);
    const outcome = await finishJob(results, options, this.host);
    for (const path of Object.values(outcome.reports)) this.inputs.files.acceptChange(path);
    // The host says it in its own way.
    const problems = outcome.results.problems.filter((problem) => problem !== note);
    return {
      type: 'run-end',
      outcome: { ...outcome, results: { ...outcome.results, problems } },
      partial,
    };
  }
}

/** The tests of the other files count as not selected, so that no comparison takes them for removed. */
function narrowSuite(suite: CompiledSuite, files: readonly SuiteFile[]): CompiledSuite {
  const kept = new Set(files);
  const otherTests = suite.files.flatMap((file) => (kept.has(file) ? [] : file.tests));
  return { ...suite, files, unselected: [...suite.unselected, ...otherTests.map(({ id }) => id)] };
}

function describePartialRun({ fileCount, totalFileCount, stillFailing }: PartialRun): Problem {
  const failing =
    stillFailing.length > 0 ? `, and these still fail: ${stillFailing.join(', ')}` : '';
  const message =
    `--watch ran only ${fileCount} of ${pluralize(totalFileCount, 'file')} for this report${failing}; ` +
    'press Enter there for a report of them all';
  return { severity: 'warning', code: 'nothing-checked', message };
}
