import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

// Data flows one way: text → suite → results → reports → GitHub.
const mayImport = {
  language: [],
  fields: ['language'],
  'json-schema': ['language', 'fields'],
  openapi: ['language', 'fields', 'json-schema'],
  protocols: ['language', 'fields'],
  checks: ['language', 'fields', 'json-schema', 'openapi', 'protocols'],
  suite: ['language', 'fields', 'openapi', 'protocols', 'checks'],
  results: ['language'],
  engine: ['language', 'openapi', 'protocols', 'checks', 'suite', 'results'],
  'edge-cases': ['language', 'json-schema', 'openapi', 'protocols', 'checks', 'suite', 'results', 'engine'],
  'blind-spots': ['language', 'openapi', 'protocols', 'checks', 'suite', 'results', 'engine'],
  reporters: ['language', 'results'],
  generate: ['language', 'fields', 'json-schema', 'openapi', 'protocols', 'checks', 'suite', 'results'],
  'sample-api': ['language'],
  job: ['language', 'protocols', 'suite', 'engine', 'edge-cases', 'blind-spots', 'results', 'reporters'],
  cli: ['language', 'suite', 'results', 'reporters', 'generate', 'sample-api', 'job'],
  github: ['language', 'results', 'reporters', 'job'],
};
const shells = ['cli', 'github'];

/** The rules for the files that are `depth` folders below src/. Depth tells openapi/ from checks/openapi/. */
function layer(folder, allowed, depth) {
  const others = Object.keys(mayImport).filter((other) => other !== folder && !allowed.includes(other));
  const bans = [
    [`^(\\.\\.\\x2f){${depth}}(${others.join('|')})\\x2f`, `${folder}/ may import only: ${allowed.join(', ')}.`],
  ];
  if (folder !== 'github') bans.push(['^@actions', 'Only github/ knows of GitHub.']);
  if (folder === 'language') bans.push(['^node:(fs|net|http|child_process)', 'language/ does no I/O.']);
  const imports = ':matches(ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration)';
  const ofTheShell = ['argv', 'exit', 'exitCode', 'stdout', 'stderr'].map((property) => ({
    object: 'process',
    property,
  }));
  return {
    files: [`src/${folder}/${'*/'.repeat(depth - 1)}*`],
    rules: {
      'no-restricted-syntax': [
        'error',
        ...bans.map(([pattern, message]) => ({ selector: `${imports}[source.value=/${pattern}/]`, message })),
      ],
      'no-restricted-properties': shells.includes(folder) ? 'off' : ['error', ...ofTheShell],
    },
  };
}

export default typescript.config(
  { ignores: ['dist', 'reports/compiled', 'reports/sample', '**/pipeproof-report', '__tests__/compatibility/*/'] },
  js.configs.recommended,
  typescript.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { 'no-control-regex': 'off', eqeqeq: 'error' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
  { files: ['__tests__/**'], languageOptions: { globals: globals.jest } },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true } },
    rules: {
      'no-console': 'error',
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
      '@typescript-eslint/no-unsafe-assignment': 'error',
      '@typescript-eslint/no-unsafe-member-access': 'error',
      '@typescript-eslint/no-unsafe-return': 'error',
    },
  },
  {
    files: ['src/reporters/html/browser/**'],
    rules: {
      '@typescript-eslint/no-restricted-imports': [
        'error',
        {
          patterns: [
            {
              regex: '^[^.]|/(language|results)/',
              allowTypeImports: true,
              message: 'Every report carries this script, so it takes only types from elsewhere.',
            },
          ],
        },
      ],
    },
  },
  Object.entries(mayImport).flatMap(([folder, allowed]) => [1, 2, 3, 4].map((depth) => layer(folder, allowed, depth))),
);
