import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import {
  catchAndReport,
  listOf,
  mapOf,
  orEmpty,
  record,
  withDescription,
  type Field,
  type FieldValues,
} from '../../fields/field.js';
import { choice, flag, located, text } from '../../fields/scalars.js';
import { UserError } from '../../language/errors.js';
import { snippetOf } from '../../language/source.js';
import { didYouMean } from '../../language/suggest.js';
import type { CompileContext } from '../compile-context.js';
import { CONFIGURATION_FILE_NAMES } from '../files/discover.js';
import { displayPath, resolveUserPath } from '../files/paths.js';
import { parseStrictYaml } from '../yaml/parse.js';
import { CHANGES_KEY } from './changes.js';
import { EDGE_CASES_KEY } from './edge-cases.js';
import { LAYER_KEYS, type SettingsLayer } from './layers.js';

export const OPENAPI_KEY = withDescription(
  'An OpenAPI or Swagger description that every response is validated against.',
  located(text),
);

const KEYS = {
  paths: withDescription(
    'Files, folders and globs to run. Default: pipelines/.',
    listOf(located(text)),
  ),
  ...LAYER_KEYS,
  environments: withDescription(
    'Name → `vars` and `defaults`, chosen with --env.',
    mapOf(orEmpty(record(LAYER_KEYS), {})),
  ),
  plugins: withDescription(
    'ES modules that add functions, rules, types, formats and protocols.',
    listOf(located(text)),
  ),
  openapi: OPENAPI_KEY,
  start: withDescription("A shell command that starts the service, in this file's folder.", text),
  wait_on: withDescription('A URL that must answer before the tests begin.', text),
  strict: withDescription('Make every warning a failure.', flag),
  changes: CHANGES_KEY,
  edge_cases: EDGE_CASES_KEY,
  reporters: listOf(text),
  report_dir: withDescription('Where reports go. Default: pipeproof-report/.', text),
};

export type Configuration = FieldValues<typeof KEYS> & {
  folder: string;
  /** As messages name the file, or the one that would be read if it existed. */
  fileName?: string;
};

export function configurationField(
  reporterNames: readonly string[],
): Field<FieldValues<typeof KEYS>> {
  const reporters = withDescription('The reports to write.', listOf(choice(reporterNames)));
  return orEmpty(record({ ...KEYS, reporters }), {});
}

export async function readConfiguration(
  configPath: string | undefined,
  cwd: string,
  reporterNames: readonly string[],
  context: CompileContext,
): Promise<Configuration> {
  const path = configPath === undefined ? findDefaultFile(cwd) : resolveUserPath(cwd, configPath);
  if (path === undefined) {
    return { folder: cwd, fileName: displayPath(join(cwd, 'pipeproof.yaml'), context.root) };
  }
  context.shared.referencedPaths.add(path);
  const source = await context.loadSource(path);
  const root = await parseStrictYaml(snippetOf(source));
  const field = configurationField(reporterNames);
  const values = await catchAndReport(context, root, () => field.read(root, context));
  return { ...values, folder: dirname(path), fileName: source.name };
}

const findDefaultFile = (cwd: string): string | undefined =>
  CONFIGURATION_FILE_NAMES.map((name) => join(cwd, name)).find(existsSync);

export function selectEnvironment(
  { environments = [] }: Configuration,
  name: string | undefined,
): SettingsLayer {
  if (name === undefined) return {};
  const selected = environments.find((environment) => environment.name === name);
  if (selected) return selected.value;
  const names = environments.map((environment) => environment.name);
  const hint = didYouMean(name, names) || `; the configuration has ${names.join(', ') || 'none'}`;
  throw new UserError('invalid-option', `unknown environment "${name}"${hint}`);
}
