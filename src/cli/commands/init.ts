import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { EXIT_CODES } from '../../job/exit-codes.js';
import { messageOf, UserError } from '../../language/errors.js';
import { displayPath } from '../../suite/files/paths.js';
import type { Invocation } from '../command.js';
import { ignoreLocalFiles } from '../init-gitignore.js';
import { print } from '../output.js';
import {
  createOpenApiProject,
  createSampleProject,
  WORKFLOW_PATH,
  type Project,
} from '../project-files.js';

export async function execute({ options, operands }: Invocation): Promise<number> {
  const [directory = '.'] = operands;
  const cwd = process.cwd();
  const folder = resolve(cwd, directory);
  const project = await createProject(options.openapi, folder, cwd);
  for (const [name, text] of Object.entries(project.files)) {
    writeIfMissing(join(folder, name), text, cwd);
  }
  const gitignore = ignoreLocalFiles(folder, cwd);
  print(`${gitignore.line}\n`);
  if (project.notice) print(`\n${project.notice}\n`);

  const steps = [...gitignore.todos, ...project.nextSteps, ...listGitHubSteps(project, folder)];
  print(`\nNext${folder === cwd ? '' : `, in ${directory}`}:\n`);
  for (const [index, step] of steps.entries()) print(`  ${index + 1}. ${step}\n`);
  return EXIT_CODES.passed;
}

function listGitHubSteps({ files, workflowSteps }: Project, folder: string): string[] {
  const path = join(folder, WORKFLOW_PATH);
  // A workflow that was kept may have been completed already, and its job renamed.
  const workflow = reportingFailure(WORKFLOW_PATH, () => readFileSync(path, 'utf8'));
  const isUnfinished = workflow.includes('OWNER/');
  const check = workflow === files[WORKFLOW_PATH] ? 'its check, "api",' : 'its check';
  const edits = [
    'replace OWNER with the GitHub account that hosts the Pipeproof action',
    ...workflowSteps,
  ];
  const editWorkflow = [`In ${WORKFLOW_PATH}:`, ...edits].join('\n     - ');
  return [
    ...(isUnfinished ? [editWorkflow] : []),
    `Open a pull request, and make ${check} required in the rules of your main branch.`,
  ];
}

async function createProject(
  openapi: string | undefined,
  folder: string,
  cwd: string,
): Promise<Project> {
  if (openapi === undefined) return createSampleProject(folder);
  if (/^https?:\/\//i.test(openapi)) return createProjectFromUrl(openapi, folder, cwd);
  const { generateFromOpenApi } = await import('../../generate/openapi/index.js');
  const scaffold = await generateFromOpenApi(openapi, cwd);
  return createOpenApiProject(scaffold, displayPath(resolve(cwd, openapi), folder), folder);
}

async function createProjectFromUrl(url: string, folder: string, cwd: string): Promise<Project> {
  const { downloadDescription } = await import('../../generate/openapi/download.js');
  const { generateFromOpenApi } = await import('../../generate/openapi/index.js');
  const description = await downloadDescription(url, process.env);
  const documents = Object.entries(description.files);
  for (const [name, text] of documents) refuseOtherContent(join(folder, name), text, cwd);

  // Read from elsewhere first, so that an invalid description leaves nothing in the project.
  const scratch = reportingFailure(tmpdir(), () => mkdtempSync(join(tmpdir(), 'pipeproof-')));
  try {
    for (const [name, text] of documents) writeNewFile(join(scratch, name), text, name);
    const scaffold = await generateFromOpenApi(description.path, scratch, description.url);
    const project = createOpenApiProject(scaffold, description.path, folder);
    return { ...project, files: { ...description.files, ...project.files } };
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Keeping the file would validate the new tests against another description. */
function refuseOtherContent(path: string, text: string, cwd: string): void {
  const name = displayPath(path, cwd);
  if (!existsSync(path) || reportingFailure(name, () => readFileSync(path, 'utf8')) === text)
    return;
  const message = `${name} exists and differs from the download. Remove it, or give --openapi its path`;
  throw new UserError('unwritable-file', message);
}

function writeIfMissing(path: string, text: string, cwd: string): void {
  const name = displayPath(path, cwd);
  if (existsSync(path)) {
    print(`kept    ${name} (it exists already)\n`);
    return;
  }
  writeNewFile(path, text, name);
  print(`created ${name}\n`);
}

function writeNewFile(path: string, text: string, name: string): void {
  reportingFailure(name, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { flag: 'wx' });
  });
}

function reportingFailure<T>(name: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new UserError('unwritable-file', `cannot write ${name}: ${messageOf(error)}`);
  }
}
