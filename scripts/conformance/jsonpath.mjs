import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { isDeepStrictEqual } from 'node:util';

/**
 * Runs the JSONPath Compliance Test Suite (RFC 9535). `folder` holds its cts.json. No shorthand or extension covers
 * any of its invalid selectors, so none is accepted on purpose.
 */
export async function runJsonPath(folder, compileJsonPath) {
  const { tests } = JSON.parse(await readFile(join(folder, 'cts.json'), 'utf8'));
  const failures = [];
  for (const test of tests) {
    const fault = await faultOf(test, compileJsonPath);
    if (fault) failures.push(`${test.name}: ${JSON.stringify(test.selector)} ${fault}`);
  }
  return { passed: tests.length - failures.length, total: tests.length, acceptedOnPurpose: [], failures };
}

async function faultOf({ selector, invalid_selector: invalid, document, result, results }, compileJsonPath) {
  try {
    const path = await compileJsonPath(selector);
    if (invalid) return 'is invalid but was accepted';
    const found = path.select(document);
    // Through JSON, so that values made in another realm compare equal.
    const plain = (value) => JSON.parse(JSON.stringify(value));
    const isRight = (results ?? [result]).some((expected) => isDeepStrictEqual(plain(found), plain(expected)));
    return isRight ? undefined : `gave ${JSON.stringify(found)}`;
  } catch (error) {
    return invalid && error.code === 'invalid-jsonpath' ? undefined : `threw ${error.message}`;
  }
}
