import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { OPTIONS, parseOptions, type JobOptions, type Option } from '../job/options.js';
import { UserError } from '../language/errors.js';
import { preview } from '../language/preview.js';
import { isMap, type Value } from '../language/value.js';

/** The inputs that are not options of `run`. */
const OWN_INPUTS = [
  'working-directory',
  'results',
  'baseline-artifact',
  'github-token',
  'comment',
  'comment-key',
  'matrix',
  'fail-on-error',
] as const;

const nameOf = (option: Option): string => option.input ?? option.flag;

export const INPUT_NAMES = [...Object.values<Option>(OPTIONS).map(nameOf), ...OWN_INPUTS];

export interface Inputs {
  options: JobOptions;
  /** Absolute. */
  cwd: string;
  results: string[];
  baselineArtifact: string;
  token: string;
  comment: 'always' | 'on-failure' | 'never';
  commentKey: string;
  /** The values of the job's matrix. */
  matrix: string[];
  failOnError: boolean;
  /** The first bad input. The others are still read, so that the error can reach the comment. */
  error?: unknown;
}

export function readInputs(read: (name: string) => string, workspace: string): Inputs {
  const own: (name: (typeof OWN_INPUTS)[number]) => string = read;
  const errors: unknown[] = [];
  const orElse = <T>(fallback: T, parse: () => T): T => {
    try {
      return parse();
    } catch (error) {
      errors.push(error);
      return fallback;
    }
  };
  const choice = <const T extends string>(name: 'comment' | 'fail-on-error', choices: [T, ...T[]]): T =>
    orElse(choices[0], () => {
      const chosen = choices.find((word) => word === (own(name).toLowerCase() || choices[0]));
      if (chosen) return chosen;
      throw new UserError('invalid-option', `${name}: expected ${choices.join(' or ')}, found ${preview(own(name))}`);
    });
  const given = (option: Option): string[] | undefined => {
    const text = read(nameOf(option));
    if (text === '') return undefined;
    return option.multiple ? linesOf(text) : [text];
  };
  const inputs = {
    options: orElse({}, () => parseOptions(given, nameOf)),
    cwd: orElse(workspace, () => folderAt(workspace, own('working-directory'))),
    results: linesOf(own('results')),
    baselineArtifact: own('baseline-artifact') || 'pipeproof-report',
    token: own('github-token'),
    comment: choice('comment', ['always', 'on-failure', 'never']),
    commentKey: own('comment-key'),
    matrix: matrixValues(own('matrix')),
    failOnError: choice('fail-on-error', ['true', 'false']) === 'true',
  };
  return { ...inputs, error: errors[0] };
}

const linesOf = (text: string): string[] =>
  text
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);

function folderAt(workspace: string, path: string): string {
  const folder = resolve(workspace, path);
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
  throw new UserError('invalid-option', `working-directory: expected a folder, found none at ${preview(path)}`);
}

/** The runner gives the matrix as JSON, and `null` outside one. Any other text stands for itself. */
function matrixValues(text: string): string[] {
  const valuesIn = (value: Value): string[] => {
    if (Array.isArray(value) || isMap(value)) return Object.values(value).flatMap(valuesIn);
    return value === null ? [] : [String(value)];
  };
  try {
    return valuesIn(JSON.parse(text) as Value);
  } catch {
    return linesOf(text);
  }
}
