// The entry of the one build. The launchers in dist/ each take their part, and load no other.
export * from './index.js';
export const cli = (): Promise<unknown> => import('./cli/main.js');
export const action = (): Promise<unknown> => import('./github/main.js');
export const editorSchemas = async (): Promise<Record<string, string>> =>
  (await import('./cli/project-files.js')).schemaFiles();
