import { UserError } from '../../language/errors.js';
import type { Secrets } from '../../results/masking/secrets.js';
import { CONFIGURATION_FILE_NAMES, findFiles } from '../../suite/files/discover.js';
import { resolveUserPath } from '../../suite/files/paths.js';
import type { Configuration } from '../../suite/settings/configuration.js';
import { createOptionsSpan } from '../../suite/settings/layers.js';
import type { JobHost } from '../host.js';
import { loadMaskedSuite, type MaskedLoadResult } from '../load-masked-suite.js';
import type { JobOptions } from '../options.js';
import { collectAffected, FileGraph } from './file-graph.js';
import { forgetCommonJsModule, listImportedModules } from './plugin-modules.js';
import { WatchedFiles } from './watched-files.js';

/** Loads a suite again and again, and knows the files that it is made of. */
export class SuiteInputs {
  readonly files = new WatchedFiles();
  /** The modules of plugins that were changed, but that Node keeps as they were. */
  readonly staleModules = new Set<string>();
  /** What every file depends on. */
  private readonly sharedPaths: string[];
  private loadGraph = new FileGraph();
  /** Files with computed names. Kept across loads, since only a run of their test shows them. */
  private readonly runGraph = new FileGraph();
  private configuration: Configuration;
  private pluginPaths: string[] = [];
  private modulePaths: string[] = [];
  private pluginVersion?: number;

  constructor(
    private readonly options: JobOptions,
    private readonly host: JobHost,
  ) {
    const { cwd } = host;
    const { config, envFile = ['.env'] } = options;
    const names = [...(config === undefined ? CONFIGURATION_FILE_NAMES : [config]), ...envFile];
    const paths = names.map((name) => resolveUserPath(cwd, name));
    for (const path of paths) this.files.add(path);
    this.sharedPaths = [...paths, createOptionsSpan(cwd).source.path];
    this.configuration = { folder: cwd };
  }

  async load(secrets: Secrets): Promise<MaskedLoadResult> {
    const { cwd, root, env } = this.host;
    this.loadGraph = new FileGraph();
    let graph = this.loadGraph;
    const onFileUse = (path: string, referrer?: string): void => {
      this.files.add(path);
      if (referrer !== undefined) graph.add(path, referrer);
    };
    const { pluginVersion } = this;
    const request = { ...this.options, cwd, root, variables: env, onFileUse, pluginVersion };
    const loaded = await loadMaskedSuite(request, secrets);
    graph = this.runGraph;

    this.configuration = loaded.configuration;
    this.watchPlugins(loaded.configuration);
    // A load that stopped early has not seen them all, and they must not count as new.
    if (!loaded.suite) for (const path of await this.findPipelines()) this.files.add(path);
    return loaded;
  }

  /** The files that were saved, created or deleted since the last call. */
  async takeChanges(): Promise<string[]> {
    const changed = this.files.takeChanges(await this.findPipelines());
    for (const path of changed) {
      if (this.modulePaths.includes(path)) this.staleModules.add(path);
      if (!this.pluginPaths.includes(path)) continue;
      this.pluginVersion = (this.pluginVersion ?? 0) + 1;
      this.pluginPaths.forEach(forgetCommonJsModule);
    }
    return changed;
  }

  /** Returns the test of whether a pipeline file, as last loaded, depends on one of `changed`. */
  createAffectedTest(changed: Iterable<string>): (path: string) => boolean {
    const affected = collectAffected(changed, [this.loadGraph, this.runGraph]);
    const affectsAll = this.sharedPaths.some((path) => affected.has(path));
    return (path) => affectsAll || affected.has(path);
  }

  private watchPlugins({ folder, plugins = [] }: Configuration): void {
    // One that left the configuration may come back, and Node still has it then.
    const paths = plugins.map(({ value }) => resolveUserPath(folder, value));
    this.pluginPaths = [...new Set([...this.pluginPaths, ...paths])];
    this.modulePaths = listImportedModules(this.pluginPaths);
    for (const path of this.modulePaths) this.files.add(path);
  }

  private async findPipelines(): Promise<string[]> {
    const { cwd, root } = this.host;
    try {
      const search = { cwd, root, paths: this.options.paths };
      const { files } = await findFiles(search, this.configuration, () => undefined);
      return files.map(({ path }) => path);
    } catch (error) {
      if (error instanceof UserError) return [];
      throw error;
    }
  }
}
