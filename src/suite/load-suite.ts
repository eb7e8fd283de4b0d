import type { ValueMap } from '../language/value.js';
import { checkEnvVariables } from './analysis/env-variables.js';
import { collectPipelineFiles, type PipelineSources } from './collect-pipelines.js';
import { CompileContext } from './compile-context.js';
import { readOpenApiOnce, type FileSettings } from './compile-file.js';
import { normalizeDiagnostics, type Diagnostic } from './diagnostics.js';
import type { CompiledSuite } from './model.js';
import { loadPlugins } from './plugins/load-plugins.js';
import { selectTests, type TestSelection } from './select-tests.js';
import {
  readConfiguration,
  selectEnvironment,
  type Configuration,
} from './settings/configuration.js';
import { readEnvironment } from './settings/env-files.js';
import { Environment, type EnvVariables } from './settings/environment.js';
import { createFlagLayer, createOptionsSpan, type FlagSettings } from './settings/layers.js';
import { warnAboutUnmatchedRules } from './settings/unmatched-rules.js';
import { warnAboutUnreadVars } from './settings/unread-vars.js';
import { SharedLoadState, type FileUseListener } from './shared-load-state.js';
import { checkDefaults } from './tasks/defaults.js';
import { keysByType, requestKeys } from './tasks/keys.js';

export interface LoadRequest extends PipelineSources, TestSelection, FlagSettings {
  variables: EnvVariables;
  /** The names that `reporters` may hold in the configuration. */
  reporterNames: readonly string[];
  config?: string;
  env?: string;
  envFile?: readonly string[];
  openapi?: string;
  updateSnapshots?: boolean;
  onFileUse?: FileUseListener;
  /** Absolute path → the text to load in place of what is on disk. */
  unsavedFiles?: ReadonlyMap<string, string>;
  /** Node imports a module once, so plugins are read again only under another number. */
  pluginVersion?: number;
}

export interface LoadResult {
  /** Absent when any diagnostic is an error. */
  suite?: CompiledSuite;
  diagnostics: Diagnostic[];
  /** Values that must be masked even if the suite never runs. */
  secrets: ReadonlySet<string>;
  vars: ValueMap[];
  nonFixLines: ReadonlySet<string>;
  configuration: Configuration;
}

/** Runs every check that needs no request, and lists all the problems it finds. */
export async function loadSuite(request: LoadRequest): Promise<LoadResult> {
  const { cwd, root = cwd } = request;
  const context = new CompileContext(
    new SharedLoadState(root, request.updateSnapshots, request.onFileUse, request.unsavedFiles),
  );
  let environment = new Environment(request.variables);
  let configuration: Configuration = { folder: cwd };
  let suite: CompiledSuite | undefined;
  try {
    configuration = await readConfiguration(request.config, cwd, request.reporterNames, context);
    environment = await readEnvironment(request.variables, request.envFile, cwd, context);
    suite = await compileSuite(request, configuration, environment, context);
  } catch (error) {
    context.reportError(error);
  }
  return {
    suite: context.hasErrors() ? undefined : suite,
    diagnostics: normalizeDiagnostics(context.diagnostics),
    secrets: environment.secretsSeen,
    vars: [request.vars ?? {}, ...context.shared.namedValues],
    nonFixLines: context.shared.nonFixLines,
    configuration,
  };
}

async function compileSuite(
  request: LoadRequest,
  configuration: Configuration,
  environment: Environment,
  context: CompileContext,
): Promise<CompiledSuite | undefined> {
  const settings = await loadFileSettings(request, configuration, environment, context);
  // If the plugins or the settings are broken, every file would only repeat those errors.
  const collected = context.hasErrors()
    ? undefined
    : await collectPipelineFiles(request, configuration, settings, context);

  // The environments that are not selected are checked too.
  const layers = [configuration, ...settings.environmentLayers];
  for (const layer of layers) checkDefaults(layer, settings.requestKeys, context);
  if (!collected || context.hasErrors()) return undefined;

  const { hiddenTests, rest } = collected;
  await warnAboutUnreadVars(request.vars ?? {}, layers, rest, context);
  await warnAboutUnmatchedRules(configuration, collected, context);
  const selected = await selectTests(collected, request, context);
  for (const file of selected.files) checkEnvVariables(file, environment, context);
  return { ...selected, hiddenTests, functions: context.shared.functions, environment };
}

async function loadFileSettings(
  request: LoadRequest,
  configuration: Configuration,
  environment: Environment,
  context: CompileContext,
): Promise<FileSettings> {
  const { functions, protocols, extensions } = await loadPlugins(
    configuration.plugins ?? [],
    context,
    request.pluginVersion,
  );
  context.shared.functions = functions;
  context.shared.extensions = extensions;

  const openapiFlag =
    request.openapi === undefined
      ? undefined
      : { value: request.openapi, span: createOptionsSpan(request.cwd) };
  // Read first, so that an OpenAPI document among the pipeline files is never parsed as one.
  const openapiPath = openapiFlag ?? configuration.openapi;
  if (openapiPath) await readOpenApiOnce(openapiPath, context);

  const environmentLayer = context.hasErrors() ? {} : selectEnvironment(configuration, request.env);
  return {
    environment,
    protocols,
    keysByType: keysByType(protocols),
    requestKeys: Object.keys(requestKeys(protocols)),
    baseLayers: [configuration],
    overrideLayers: [environmentLayer, createFlagLayer(request)],
    environmentLayers: (configuration.environments ?? []).map(({ value }) => value),
    openapiOverride: openapiFlag,
    openapiDefault: configuration.openapi,
  };
}
