import { UserError } from '../language/errors.js';
import * as parsers from './option-parsers.js';

/** The options of a run. The CLI's flags and the Action's inputs both come from the table below. */
export interface JobOptions {
  paths?: string[];
  baseUrl?: string;
  vars?: Record<string, string>;
  env?: string;
  envFile?: string[];
  config?: string;
  tags?: string[];
  excludeTags?: string[];
  grep?: string[];
  jobs?: number;
  bail?: boolean;
  strict?: boolean;
  retries?: number;
  updateSnapshots?: boolean;
  /** Milliseconds. */
  timeout?: number;
  /** Bytes. */
  maxResponseSize?: number;
  start?: string;
  waitOn?: string;
  /** Milliseconds. */
  waitTimeout?: number;
  openapi?: string;
  minCoverage?: number;
  edgeCases?: boolean;
  blindSpots?: boolean;
  minChecked?: number;
  baseline?: string;
  failOnBreaking?: boolean;
  shard?: { index: number; count: number };
  reporters?: string[];
  reportDir?: string;
  verbose?: boolean;
}

export interface OptionDefinition<T = unknown> {
  flag: string;
  /** The Action's name for it, where that is not the flag. */
  input?: string;
  /** True if the Action has no input for it. */
  isCliOnly?: boolean;
  /** How help shows its value. A switch has none. */
  placeholder?: string;
  /** Whether it may be given several times, or on several lines. */
  multiple?: boolean;
  description: string;
  parse: parsers.OptionParser<T>;
}

/** `usage` is `flag`, `flag VALUE`, or `flag VALUE...` for an option that may be repeated. */
function option<T>(
  usage: string,
  parse: parsers.OptionParser<T>,
  description: string,
): OptionDefinition<T> {
  const [flag = usage, placeholder] = usage.replace('...', '').split(' ');
  return { flag, placeholder, multiple: usage.endsWith('...'), description, parse };
}

type OptionTable = { [Key in keyof JobOptions]-?: OptionDefinition<Required<JobOptions>[Key]> };

export const OPTIONS: OptionTable = {
  paths: option(
    'paths PATH...',
    parsers.textList,
    'Files, folders and globs (default: pipelines/)',
  ),
  baseUrl: option('base-url URL', parsers.url('http', 'https'), 'What relative URLs are joined to'),
  vars: { ...option('var NAME=VALUE...', parsers.assignments, 'Set vars.NAME'), input: 'vars' },
  env: option('env NAME', parsers.text, 'Use this environment of the configuration'),
  envFile: option(
    'env-file FILE...',
    parsers.textList,
    'Read environment variables from a file (default: .env)',
  ),
  config: option('config FILE', parsers.text, 'The configuration (default: pipeproof.yaml)'),
  tags: option('tags A,B...', parsers.commaList, 'Only tests with one of these tags'),
  excludeTags: option('exclude-tags A,B...', parsers.commaList, 'No tests with one of these tags'),
  grep: option('grep PATTERN...', parsers.textList, 'Only tests whose name or id matches one'),
  shard: option('shard I/N', parsers.shard, 'Only the I-th of N parts of the suite'),
  openapi: option('openapi FILE', parsers.text, 'Validate every response against this description'),
  timeout: option('timeout TIME', parsers.duration, 'For requests that set none (default: 30s)'),
  jobs: option('jobs N', parsers.integer(1), 'How many files run at once (default: 8)'),
  bail: option('bail', parsers.boolean, 'Start no test after a failure'),
  strict: option('strict', parsers.boolean, 'Make every warning a failure'),
  retries: option(
    'retries N',
    parsers.integer(0),
    'Run a failed test again; one that then passes is flaky',
  ),
  // A gate that rewrote its own snapshots could never fail.
  updateSnapshots: {
    ...option(
      'update-snapshots',
      parsers.boolean,
      'Write each snapshot that is missing or differs',
    ),
    isCliOnly: true,
  },
  maxResponseSize: option(
    'max-response-size SIZE',
    parsers.size,
    'Once decompressed (default: 100MB)',
  ),
  start: option('start COMMAND', parsers.text, 'Start the service, and stop it afterwards'),
  waitOn: option('wait-on URL', parsers.url('http', 'https', 'tcp'), 'Wait until this answers'),
  waitTimeout: option(
    'wait-timeout TIME',
    parsers.duration,
    'How long to wait for it (default: 60s)',
  ),
  minCoverage: option(
    'min-coverage PERCENT',
    parsers.percentage,
    'Fail if fewer of the described operations were called',
  ),
  edgeCases: option(
    'edge-cases',
    parsers.boolean,
    'After the tests, send their requests again with one thing changed',
  ),
  blindSpots: option(
    'blind-spots',
    parsers.boolean,
    'Find the response fields that could change without failing a test',
  ),
  minChecked: option(
    'min-checked PERCENT',
    parsers.percentage,
    'Fail if fewer of the response fields are checked',
  ),
  baseline: option('baseline FILE', parsers.text, 'Compare with an earlier results.json'),
  failOnBreaking: option(
    'fail-on-breaking',
    parsers.boolean,
    'Fail if a field was removed, changed its type or is now always null',
  ),
  reporters: option(
    'reporters A,B...',
    parsers.reporters,
    'Of html, junit, markdown, json (the default four), junit-strict and allure',
  ),
  reportDir: option('report-dir DIR', parsers.text, 'Where reports go (default: pipeproof-report)'),
  verbose: option('verbose', parsers.boolean, 'Log each request and response with its time'),
};

/** `getValues` returns what was typed for an option, and `formatName` its name in an error. */
export function parseOptions(
  getValues: (option: OptionDefinition) => string[] | undefined,
  formatName = ({ flag }: OptionDefinition): string => `--${flag}`,
): JobOptions {
  const options: Record<string, unknown> = {};
  for (const [key, definition] of Object.entries<OptionDefinition>(OPTIONS)) {
    const values = getValues(definition);
    if (!values?.length) continue;
    try {
      options[key] = definition.parse(values);
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      throw new UserError('invalid-option', `${formatName(definition)}: ${error.message}`);
    }
  }
  return options;
}
