import { OPTIONS, type JobOptions, type OptionDefinition } from '../job/options.js';
import type { Command, Flag } from './command.js';

const pickFlags = (...keys: (keyof JobOptions)[]): Flag[] => keys.map((key) => OPTIONS[key]);

const LOAD_FLAGS = pickFlags(
  'baseUrl',
  'vars',
  'env',
  'envFile',
  'config',
  'tags',
  'excludeTags',
  'grep',
  'shard',
  'openapi',
  'timeout',
);

export const COMMANDS: ReadonlyMap<string, Command> = new Map(
  Object.entries<Command>({
    run: {
      operands: '[paths…]',
      summary: 'Run the pipeline files in these files, folders and globs (default: pipelines/)',
      flags: [
        ...Object.values<OptionDefinition>(OPTIONS).filter((option) => option !== OPTIONS.paths),
        {
          flag: 'watch',
          description: 'Keep the service up, and rerun the files that a change affects',
        },
      ],
      examples: [
        'run --base-url http://localhost:3000',
        'run --start "npm start" --wait-on http://localhost:3000/health',
        'run pipelines/people.yaml --tags smoke --verbose',
        'run --watch',
      ],
      load: () => import('./commands/run.js'),
    },
    check: {
      operands: '[paths…]',
      summary: 'Do every check that needs no request, and send nothing',
      flags: [...LOAD_FLAGS, OPTIONS.strict],
      examples: ['check', 'check --env staging'],
      load: () => import('./commands/check.js'),
    },
    compile: {
      operands: '[paths…]',
      summary: 'Print the rendered files and the order of execution, with secrets masked',
      flags: LOAD_FLAGS,
      examples: ['compile pipelines/regions.yaml.j2 --var region=eu'],
      load: () => import('./commands/compile.js'),
    },
    init: {
      operands: '[dir]',
      summary:
        'Write a working project, with its configuration and workflow. No file is overwritten',
      flags: [
        {
          ...OPTIONS.openapi,
          description: 'Derive the tests from this description: a file or a URL',
        },
      ],
      examples: [
        'init',
        'init api-tests --openapi openapi.yaml',
        'init --openapi http://localhost:8000/openapi.json',
      ],
      load: () => import('./commands/init.js'),
    },
    import: {
      operands: 'SOURCE…',
      summary: 'Write a project from Postman, Bruno, Hurl, .http, HAR or curl, checks included',
      flags: [
        {
          flag: 'out',
          placeholder: 'DIR',
          description: 'Where to write it. Default: the working directory',
        },
      ],
      examples: [
        'import shop.postman_collection.json staging.postman_environment.json',
        'import bruno/ --out api-tests',
        'import - < request.curl',
      ],
      load: () => import('./commands/import.js'),
    },
    learn: {
      operands: '[paths…]',
      summary: 'Run the suite, and add an inferred JSON Schema to each task with unchecked fields',
      flags: [
        { flag: 'dry-run', description: 'Print the changes as a diff, and write nothing' },
        {
          flag: 'lenient',
          description: 'Let a field be absent or null unless many objects show that it never is',
        },
        ...LOAD_FLAGS.filter((flag) => flag !== OPTIONS.shard),
        ...pickFlags('jobs', 'maxResponseSize', 'start', 'waitOn', 'waitTimeout', 'verbose'),
      ],
      examples: ['learn --base-url http://localhost:3000', 'learn pipelines/people.yaml --dry-run'],
      load: () => import('./commands/learn.js'),
    },
    report: {
      operands: 'DIR…',
      summary: 'Merge earlier results, such as those of shards, and render them again',
      flags: pickFlags(
        'minCoverage',
        'minChecked',
        'baseline',
        'failOnBreaking',
        'strict',
        'reporters',
        'reportDir',
      ),
      examples: ['report shard-1 shard-2', 'report pipeproof-report --reporters allure'],
      load: () => import('./commands/report.js'),
    },
    demo: {
      operands: '',
      summary: 'Run the examples against a sample API that it starts',
      flags: [
        ...pickFlags('tags', 'grep', 'reporters', 'reportDir', 'verbose'),
        {
          flag: 'serve',
          placeholder: 'PORT',
          description: 'Only serve the sample API, until stopped',
        },
      ],
      examples: ['demo', 'demo --serve 3000'],
      load: () => import('./commands/demo.js'),
    },
  }),
);
