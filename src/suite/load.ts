import type { Placed } from '../language/fields/scalars.js';
import type { ValueMap } from '../language/value.js';
import { checkVariables } from './analysis/variables.js';
import { Context, Loading, type Diagnostic } from './loading.js';
import type { Suite } from './model.js';
import { readDescription, type FileSetting, type LoadedFile } from './read-file.js';
import { readFiles, type Sources } from './read-files.js';
import { select, type Selection } from './select.js';
import { chosenEnvironment, readConfiguration, type Configuration } from './settings/configuration.js';
import { Environment, readEnvironment, type Variables } from './settings/environment.js';
import { flagLayer, OPTIONS, placeOfOptions } from './settings/layers.js';
import { loadPlugins } from './settings/plugins.js';
import { keysByType } from './tasks/keys.js';

export interface LoadRequest extends Sources, Selection {
  variables: Variables;
  /** The names that `reporters` may hold in the configuration. */
  reporterNames: readonly string[];
  config?: string;
  env?: string;
  envFile?: readonly string[];
  baseUrl?: string;
  timeout?: number;
  vars?: ValueMap;
  openapi?: string;
}

export interface Loaded {
  /** Absent when any diagnostic is an error. */
  suite?: Suite;
  diagnostics: Diagnostic[];
  /** Values that must be masked even if the suite never runs. */
  secrets: ReadonlySet<string>;
  vars: ValueMap[];
  configuration: Configuration;
}

/** Does every check that needs no request, and lists all that is wrong. */
export async function loadSuite(request: LoadRequest): Promise<Loaded> {
  const { cwd, root = cwd } = request;
  const context = new Context(new Loading(root));
  let environment = new Environment(request.variables);
  let configuration: Configuration = { folder: cwd };
  let files: LoadedFile[] = [];
  let suite: Suite | undefined;
  try {
    configuration = await readConfiguration(request.config, cwd, request.reporterNames, context);
    environment = await readEnvironment(request.variables, request.envFile, cwd, context);
    const setting = await fileSetting(request, configuration, environment, context);
    // Without its plugins or its settings, every file would only echo those errors.
    if (context.errorCount === 0) files = await readFiles(request, configuration, setting, context);
    if (context.errorCount === 0) {
      const selected = select(files, request, context);
      for (const file of selected.files) checkVariables(file, file.wantsOf, environment, context);
      suite = { ...selected, functions: context.loading.functions, environment };
    }
  } catch (error) {
    context.fail(error);
  }
  return {
    suite: context.errorCount === 0 ? suite : undefined,
    diagnostics: tidied(context.diagnostics),
    secrets: environment.secretsSeen,
    vars: [request.vars ?? {}, ...new Set(files.flatMap(({ tests }) => tests.map(({ task }) => task.vars)))],
    configuration,
  };
}

async function fileSetting(
  request: LoadRequest,
  configuration: Configuration,
  environment: Environment,
  context: Context,
): Promise<FileSetting> {
  const { functions, protocols, extensions } = await loadPlugins(configuration.plugins ?? [], context);
  Object.assign(context.loading, { functions, extensions });
  const flag: Placed<string> | undefined =
    request.openapi === undefined ? undefined : { value: request.openapi, span: placeOfOptions(request.cwd) };
  // Read first, so that a description among the pipeline files is never parsed as one of them.
  const shared = flag ?? configuration.openapi;
  if (shared) await readDescription(shared, context);
  const over = [chosenEnvironment(configuration, request.env), flagLayer(request)];
  const openapi = { over: flag, under: configuration.openapi };
  return { environment, protocols, keysByType: keysByType(protocols), under: [configuration], over, openapi };
}

/** Without repeats, and in the order of each file. */
function tidied(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = new Map(
    diagnostics.map((item) => [`${item.span?.source.name}:${item.span?.start}:${item.message}`, item]),
  );
  const sources = [...new Set(diagnostics.map(({ span }) => span?.source))];
  const rank = new Map(sources.map((source, index) => [source, index]));
  return [...unique.values()]
    .sort(
      (a, b) => rank.get(a.span?.source)! - rank.get(b.span?.source)! || (a.span?.start ?? 0) - (b.span?.start ?? 0),
    )
    .map((item) => (item.span?.source.name === OPTIONS ? { ...item, span: undefined } : item));
}
