import type { Value, ValueMap } from '../../../language/value.js';
import { formatPipelineYaml, formatSettingsYaml } from '../../yaml-writer.js';
import type { ImportedCollection } from '../model.js';
import { SecretStore, type Secret } from '../secrets/secret-store.js';
import { dropEmpty } from '../tasks/task-keys.js';
import { UniqueNames } from '../unique-names.js';
import type { BaseUrl } from '../variables/base-url.js';
import { isSameSetting, VarTable, type Setting } from '../variables/var-table.js';
import { listRequests } from '../walk-model.js';
import { Attachments } from './attachments.js';
import {
  buildCollection,
  type BuiltCollection,
  type PipelineFile,
  type ProjectContext,
} from './build-collection.js';
import { hoistConstantWrites } from './constant-writes.js';
import { extractSharedDefaults } from './shared-defaults.js';

export interface ImportedProject {
  configuration: string;
  /** Path → text. */
  pipelines: Map<string, string>;
  attachments: Map<string, string | Uint8Array>;
  secrets: readonly Secret[];
  /** The environment that a first run should use, and its base URL if that is plain text. */
  environment?: string;
  baseUrl?: string;
  /** Path → what is left to do in each of its unfinished tasks. */
  todos: Map<string, string[]>;
  undefinedVars: string[];
  undefinedSecrets: string[];
  /** The variables of the process that are read and are no secrets. */
  processNames: string[];
  /** How the URLs start that do not use `base_url`. */
  otherUrlStarts: string[];
  uncheckedCount: number;
  notes: string[];
  requestCount: number;
  wholeCount: number;
}

/** The keys that `defaults` may add to a task go before these. */
const LATER_KEYS = ['json', 'form', 'multipart', 'body', 'body_file', 'extract', 'expect', 'todo'];

/** `roots` are the folders of the sources, and `existingSecrets` what `.env` holds already. */
export function buildProject(
  collections: readonly ImportedCollection[],
  roots: readonly string[],
  existingSecrets: Readonly<Record<string, string>> = {},
): ImportedProject {
  const simplified = collections.map(hoistConstantWrites);
  const build = (earlier?: SecretStore): [ProjectContext, BuiltCollection[]] => {
    const context = {
      vars: new VarTable(),
      secrets: new SecretStore(existingSecrets, earlier),
      attachments: new Attachments(roots),
      fileNames: new UniqueNames('-'),
      hasOneCollection: collections.length === 1,
    };
    return [context, simplified.map((collection) => buildCollection(collection, context))];
  };
  const first = build();
  const [{ vars, secrets, attachments }, built] =
    first[0].secrets.known.size > 0 ? build(first[0].secrets) : first;

  const bases = built.flatMap(({ baseUrl }) => baseUrl ?? []);
  const sharedBase = findSharedBase(bases);
  const pipelines = new Map<string, string>();
  for (const { files, baseUrl } of built) {
    const ownBase = sharedBase ? undefined : baseUrl && printOwnBase(baseUrl);
    for (const file of files) pipelines.set(file.path, formatFile(file, ownBase));
  }

  const environments = [
    ...new Set(built.flatMap(({ statics }) => statics.definitions.environments)),
  ];
  const printSettings = (environment?: string): ValueMap => {
    const base =
      environment === undefined ? sharedBase?.value : sharedBase?.byEnvironment.get(environment);
    return dropEmpty({ defaults: dropEmpty({ base_url: base }), vars: vars.list(environment) });
  };
  const byName = Object.fromEntries(environments.map((name) => [name, printSettings(name)]));
  const environment = built.find(({ statics }) => statics.definitions.defaultEnvironment)?.statics
    .definitions.defaultEnvironment;
  const undefinedVars = [...new Set(built.flatMap(({ statics }) => [...statics.undefinedVars]))];
  const requestCount = collections.flatMap(listRequests).length;
  const otherUrlStarts = simplified.flatMap((collection, index) =>
    listRequests(collection).flatMap(({ url }) => built[index]?.baseUrl?.findOtherStart(url) ?? []),
  );
  const notes = collections.flatMap((collection) => collection.notes);
  return {
    configuration: explainUndefinedVars(
      formatSettingsYaml({
        ...printSettings(),
        ...dropEmpty({ environments: byName }),
      }),
      undefinedVars,
    ),
    pipelines,
    attachments: attachments.files,
    secrets: secrets.secrets,
    environment,
    baseUrl: bases[0]?.resolve(environment),
    todos: new Map(built.flatMap(({ files }) => files).map(({ path, todos }) => [path, todos])),
    undefinedVars,
    undefinedSecrets: [...secrets.declared.values(), ...secrets.passedOn],
    processNames: [...new Set(built.flatMap(({ statics }) => [...statics.processNames]))],
    otherUrlStarts: [...new Set(otherUrlStarts)],
    uncheckedCount: built.reduce((sum, { uncheckedCount }) => sum + uncheckedCount, 0),
    notes: notes.map(
      ({ place, message }) => `${place.file}:${place.line}: ${secrets.redact(message)}`,
    ),
    requestCount,
    wholeCount: requestCount - built.reduce((sum, { unfinished }) => sum + unfinished.size, 0),
  };
}

function explainUndefinedVars(configuration: string, names: readonly string[]): string {
  if (names.length === 0) return configuration;
  const comment =
    '# A var that holds its own name was defined in no source. Set it here, or with --var.';
  return configuration.replace(/^vars:$/m, `${comment}\n$&`);
}

/** The configuration has the base URL, unless the collections differ in it. */
function findSharedBase(bases: readonly BaseUrl[]): Setting | undefined {
  const [first, ...others] = bases.map((base) => base.toSetting());
  if (first && others.every((other) => other && isSameSetting(first, other))) return first;
  const [only, second] = bases;
  return only && !second ? { value: only.toTemplate(), byEnvironment: new Map() } : undefined;
}

function printOwnBase(base: BaseUrl): Value {
  const setting = base.toSetting();
  return setting?.byEnvironment.size === 0 ? setting.value : base.toTemplate();
}

function formatFile({ name, includes, tasks }: PipelineFile, baseUrl: Value | undefined): string {
  const requests = tasks.map(({ keys }) => keys).filter((keys) => 'url' in keys);
  const defaults = dropEmpty({
    base_url: includes ? undefined : baseUrl,
    ...extractSharedDefaults(requests),
  });
  const ordered = tasks.map((task) => {
    const entries = Object.entries(task.keys);
    entries.sort(([a], [b]) => LATER_KEYS.indexOf(a) - LATER_KEYS.indexOf(b));
    return { ...task, keys: Object.fromEntries(entries) };
  });
  return formatPipelineYaml(
    dropEmpty({ name: name.trim() || undefined, includes, defaults }),
    ordered,
  );
}
