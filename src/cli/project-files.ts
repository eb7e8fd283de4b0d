import templates from '#templates/init';
import type { ImportedProject } from '../generate/import/project/build-project.js';
import type { GeneratedPipelines } from '../generate/openapi/index.js';
import { pluralize, truncate } from '../language/preview.js';
import { REPORTER_NAMES } from '../reporters/index.js';
import { renderTemplate } from '../reporters/templating.js';
import { buildEditorSchemas } from '../suite/editor-schemas.js';
import { formatCommand } from './format-command.js';
import { guessServiceSetup } from './service-setup.js';

/** What `pipeproof init` writes. */
export interface Project {
  /** Path → text. */
  files: Record<string, string>;
  /** What the user should know before the next step. */
  notice?: string;
  /** What to do before the workflow, in order. */
  nextSteps: string[];
  /** What the workflow needs besides its `OWNER`. */
  workflowSteps: string[];
}

const SCHEMA_FOLDER = '.pipeproof';
export const WORKFLOW_PATH = '.github/workflows/api-checks.yml';
const LOCAL_HOST = /^(?:localhost|127\.[\d.]+|0\.0\.0\.0|\[::1\])$/;
const MAX_NOTICE_LIST_LENGTH = 200;

export function createSchemaFiles(): Record<string, string> {
  return buildEditorSchemas(REPORTER_NAMES);
}

export function createSampleProject(folder = '.'): Project {
  const pipelines = { 'pipelines/people.yaml': readStaticFile('people.yaml') };
  return {
    files: {
      ...withEditorSchemas(pipelines, readStaticFile('pipeproof.yaml')),
      'sample-api.mjs': readStaticFile('sample-api.mjs'),
      [WORKFLOW_PATH]: render('workflow', { isSample: true }),
    },
    nextSteps: [
      `Run "${formatCommand('run', folder)}". It starts the sample service, and passes.`,
      'In pipeproof.yaml, set start, wait_on and base_url for your own service.',
      'Replace pipelines/people.yaml with your own tests, and delete sample-api.mjs.',
    ],
    workflowSteps: ['add the steps that install your service'],
  };
}

/** `folder` is where the project goes. Its files tell how to install the service. */
export function createOpenApiProject(
  scaffold: GeneratedPipelines,
  documentPath: string,
  folder = '.',
): Project {
  const { files: pipelines, baseUrl, settings, secrets, warningCount } = scaffold;
  // The document may be someone else's, and its warnings would fail every run.
  const strict = warningCount === 0;
  const configuration = render('described', { openapi: documentPath, settings, strict });
  const env = secrets.map((name) => `${name}: \${{ secrets.${name} }}`);
  const service = guessServiceSetup(folder, new URL(baseUrl).port || '80');
  const setSecrets =
    secrets.length > 0 ? [`Set ${secrets.join(', ')} in .env or in the environment.`] : [];
  return {
    files: {
      ...withEditorSchemas(pipelines, configuration),
      [WORKFLOW_PATH]: render('workflow', { baseUrl, env, service }),
    },
    notice: listNotices(scaffold, documentPath).join('\n') || undefined,
    nextSteps: [
      ...setSecrets,
      `Run "${formatCommand('run', folder)}" with your service at ${baseUrl}. ` +
        'The tests create and delete data.',
    ],
    workflowSteps: [
      'check the steps that install and start your service',
      ...(secrets.length > 0 ? [`add ${secrets.join(', ')} to your repository's secrets`] : []),
    ],
  };
}

/** The project can do without the optional files, so those that exist are kept. */
export function createImportedFiles(
  project: ImportedProject,
  folder: string,
): Record<'required' | 'optional', Map<string, string | Uint8Array>> {
  const { pipelines, configuration, attachments, secrets, environment } = project;
  const env = secrets.map(({ name }) => `${name}: \${{ secrets.${name} }}`);
  const url = URL.parse(project.baseUrl ?? '');
  // Only a service on this machine is one that the workflow has to start.
  const local = url && LOCAL_HOST.test(url.hostname) ? url : undefined;
  const service = local && guessServiceSetup(folder, local.port || '80');
  // GitHub would evaluate an expression in the name.
  const isPlainName = environment !== undefined && !environment.includes('${{');
  const view = { baseUrl: local?.origin, service, env, environment: isPlainName && environment };

  const files = Object.entries(withEditorSchemas(Object.fromEntries(pipelines), configuration));
  const isSchema = ([path]: [string, string]): boolean => path.startsWith(SCHEMA_FOLDER);
  return {
    required: new Map([...files.filter((file) => !isSchema(file)), ...attachments]),
    optional: new Map([...files.filter(isSchema), [WORKFLOW_PATH, render('workflow', view)]]),
  };
}

function listNotices(scaffold: GeneratedPipelines, documentPath: string): string[] {
  const { pathVars, replacedTokenUrls, warningCount } = scaffold;
  const notices = replacedTokenUrls.map(
    (url) =>
      `${url} is not on this machine, so "token_url" has only its path. Change it if need be.`,
  );
  if (pathVars.length > 0) {
    const names = truncate(pathVars.join(', '), MAX_NOTICE_LIST_LENGTH);
    notices.push(`In pipeproof.yaml, set these vars to things that your service has: ${names}`);
  }
  if (warningCount > 0) notices.push(describeStrictOff(documentPath, warningCount));
  return notices;
}

function describeStrictOff(documentPath: string, warningCount: number): string {
  return (
    `${documentPath} has ${pluralize(warningCount, 'warning')}, so "strict" is off in pipeproof.yaml. ` +
    'Run "pipeproof check" for the details, and turn it on once the document is corrected.'
  );
}

/** The configuration and the pipelines, each pointing an editor at its schema, and the schemas. */
function withEditorSchemas(
  pipelines: Record<string, string>,
  configuration: string,
): Record<string, string> {
  const files: Record<string, string> = {
    'pipeproof.yaml': formatModeline(`${SCHEMA_FOLDER}/config.schema.json`) + configuration,
  };
  for (const [path, text] of Object.entries(pipelines)) {
    const toRoot = '../'.repeat(path.split('/').length - 1);
    files[path] = formatModeline(`${toRoot}${SCHEMA_FOLDER}/pipeline.schema.json`) + text;
  }
  for (const [name, text] of Object.entries(createSchemaFiles())) {
    files[`${SCHEMA_FOLDER}/${name}`] = text;
  }
  return files;
}

function formatModeline(schemaPath: string): string {
  return `# yaml-language-server: $schema=${schemaPath}\n`;
}

function readStaticFile(name: string): string {
  return templates[name] as string;
}

function render(name: string, view: object = {}): string {
  const helpers = { json: (value: unknown) => JSON.stringify(value) };
  return renderTemplate(templates, name, view, helpers);
}
