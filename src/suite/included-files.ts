import type { OpenApiDocument } from '../openapi/document.js';
import type { PipelineFile, SuiteFile, Task } from './model.js';

/** The file under which a task is reported, and whose OpenAPI document it is validated against. */
export function getFileOf(task: Task, file: SuiteFile): PipelineFile {
  return file.includedTasks.get(task) ?? file;
}

/** The id of a fixture, set-up or clean-up in the results. */
export function getEntryId(task: Task, file: SuiteFile): string {
  return `${getFileOf(task, file).source.name}::${task.id}`;
}

export function listOpenApiDocuments(files: readonly SuiteFile[]): OpenApiDocument[] {
  const allFiles = files.flatMap((file) => [...file.included, file]);
  return [...new Set(allFiles.flatMap(({ openapi }) => openapi ?? []))];
}

export function countFilesWithTests(files: readonly SuiteFile[]): number {
  return new Set(files.flatMap((file) => file.tests.map(({ task }) => getFileOf(task, file)))).size;
}
