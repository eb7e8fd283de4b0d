import { UserError } from '../language/errors.js';
import * as read from './option-values.js';

/** What a run can be told. The CLI's flags and the Action's inputs both come from the table below. */
export interface JobOptions {
  paths?: string[];
  baseUrl?: string;
  vars?: Record<string, string>;
  env?: string;
  envFile?: string[];
  config?: string;
  tags?: string[];
  excludeTags?: string[];
  grep?: string;
  jobs?: number;
  bail?: boolean;
  retries?: number;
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
  baseline?: string;
  failOnBreaking?: boolean;
  shard?: { index: number; count: number };
  reporters?: string[];
  reportDir?: string;
  verbose?: boolean;
}

export interface Option<T = unknown> {
  flag: string;
  /** The Action's name for it, where that is not the flag. */
  input?: string;
  /** How help shows its value. A switch has none. */
  value?: string;
  /** Whether it may be given several times, or on several lines. */
  multiple?: boolean;
  description: string;
  read: read.Reader<T>;
}

const option = <T>(usage: string, reader: read.Reader<T>, description: string): Option<T> => {
  const [flag, value] = usage.replace('...', '').split(' ');
  return { flag: flag!, value, multiple: usage.endsWith('...'), description, read: reader };
};

export const OPTIONS: { [Key in keyof JobOptions]-?: Option<Required<JobOptions>[Key]> } = {
  paths: option('paths PATH...', read.texts, 'Files, folders and globs (default: pipelines/)'),
  baseUrl: option('base-url URL', read.url('http', 'https'), 'What relative URLs are joined to'),
  vars: { ...option('var NAME=VALUE...', read.assignments, 'Set vars.NAME'), input: 'vars' },
  env: option('env NAME', read.text, 'Use this environment of the configuration'),
  envFile: option('env-file FILE...', read.texts, 'Read environment variables from a file (default: .env)'),
  config: option('config FILE', read.text, 'The configuration (default: pipeproof.yaml)'),
  tags: option('tags A,B...', read.words, 'Only tests with one of these tags'),
  excludeTags: option('exclude-tags A,B...', read.words, 'No tests with one of these tags'),
  grep: option('grep PATTERN', read.text, 'Only tests whose name or id matches'),
  shard: option('shard I/N', read.shard, 'Only the I-th of N parts of the suite'),
  openapi: option('openapi FILE', read.text, 'Hold every response to this description'),
  timeout: option('timeout TIME', read.duration, 'For requests that set none (default: 30s)'),
  jobs: option('jobs N', read.integer(1), 'How many files run at once (default: 8)'),
  bail: option('bail', read.toggle, 'Start no test after a failure'),
  retries: option('retries N', read.integer(0), 'Run a failed test again; one that then passes is flaky'),
  maxResponseSize: option('max-response-size SIZE', read.size, 'Once decompressed (default: 100MB)'),
  start: option('start COMMAND', read.text, 'Start the service, and stop it afterwards'),
  waitOn: option('wait-on URL', read.url('http', 'https', 'tcp'), 'Wait until this answers'),
  waitTimeout: option('wait-timeout TIME', read.duration, 'How long to wait for it (default: 60s)'),
  minCoverage: option('min-coverage PERCENT', read.percentage, 'Fail if fewer of the described operations were called'),
  baseline: option('baseline FILE', read.text, 'Compare with an earlier results.json'),
  failOnBreaking: option('fail-on-breaking', read.toggle, 'Fail if a field was removed or changed its type'),
  reporters: option('reporters A,B...', read.reporters, 'Of html, junit, markdown, json (the default four) and allure'),
  reportDir: option('report-dir DIR', read.text, 'Where reports go (default: pipeproof-report)'),
  verbose: option('verbose', read.toggle, 'Log each request and response with its time'),
};

/** `given` has the texts of an option, and `spell` its name as the user knows it. */
export function parseOptions(
  given: (option: Option) => string[] | undefined,
  spell = ({ flag }: Option): string => `--${flag}`,
): JobOptions {
  const options: Record<string, unknown> = {};
  for (const [key, each] of Object.entries<Option>(OPTIONS)) {
    const values = given(each);
    try {
      if (values?.length) options[key] = each.read(values);
    } catch (error) {
      throw error instanceof UserError ? new UserError('invalid-option', `${spell(each)}: ${error.message}`) : error;
    }
  }
  return options;
}
