import type { TestResult } from '../../results/model.js';
import { getTestFile } from '../../results/test-ids.js';
import type { RunData } from '../../results/verdict.js';
import type { SuiteFile } from '../../suite/model.js';
import type { JobOptions } from '../options.js';

/** How the last run of each file went, for as long as no change has affected it. */
export class FileVerdicts {
  /** A file's path → the names of those that failed, among it and the files that it includes. */
  private readonly failedNames = new Map<string, string[]>();

  /** Forgets the files that are affected or gone, and returns those that have to run. */
  selectOutdated(files: readonly SuiteFile[], isAffected: (path: string) => boolean): SuiteFile[] {
    const paths = new Set(files.map(({ source }) => source.path));
    for (const path of this.failedNames.keys()) {
      if (!paths.has(path) || isAffected(path)) this.failedNames.delete(path);
    }
    return files.filter(({ source }) => !this.failedNames.has(source.path));
  }

  /** After `--bail` has stopped a run, a file that was cut short has no verdict yet. */
  record(
    files: readonly SuiteFile[],
    { tests, problems }: RunData,
    { bail, strict }: JobOptions,
  ): void {
    const listNames = (wanted: TestResult['status']): Set<string> =>
      new Set(tests.filter(({ status }) => status === wanted).map(({ id }) => getTestFile(id)));
    const failed = listNames('failed');
    const cutShort = bail && failed.size > 0 ? listNames('skipped') : new Set();
    for (const { location } of strict ? problems : []) {
      if (location) failed.add(location.file);
    }
    for (const file of files) {
      const names = [...file.included, file].map(({ source }) => source.name);
      const failedNames = names.filter((name) => failed.has(name));
      if (failedNames.length === 0 && names.some((name) => cutShort.has(name))) continue;
      this.failedNames.set(file.source.path, failedNames);
    }
  }

  listFailing(): string[] {
    return [...this.failedNames.values()].flat().sort();
  }

  clear(): void {
    this.failedNames.clear();
  }
}
