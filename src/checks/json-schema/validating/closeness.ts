import type { Failure } from './failure.js';

/** The distance of a value that is not even of the right type. */
export const WRONG_TYPE = 1e9;
const WRONG_TAG = 1e6;

/**
 * How far a value is from an alternative. A wrong `const` or `enum` in one of its own fields, as in `kind: cat`, says
 * that another alternative was meant. What is wrong deeper down says that this one was.
 */
export function distanceOf(failures: readonly Failure[], depthAbove = 0): number {
  let distance = 0;
  for (const { keyword: native, instancePath, params } of failures) {
    const depth = depthAbove + (instancePath === '' ? 0 : instancePath.includes('/', 1) ? 2 : 1);
    const { fault } = params;
    if (depth > 1) distance += 1;
    else if (fault && 'failures' in fault) distance += distanceOf(fault.failures, depth);
    else distance += costOf(fault?.keyword ?? native, depth);
  }
  return distance;
}

function costOf(keyword: string, depth: number): number {
  if (keyword === 'if') return 0;
  if (depth === 0 && (keyword === 'types' || keyword === 'type' || keyword === 'never')) return WRONG_TYPE;
  if (keyword === 'const' || keyword === 'enum') return depth === 1 ? WRONG_TAG : 2;
  return depth === 0 ? 3 : 2;
}
