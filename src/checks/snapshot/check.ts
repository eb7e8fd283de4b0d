import type { LoadContext } from '../../fields/context.js';
import type { Node } from '../../fields/node.js';
import type { Located } from '../../fields/scalars.js';
import { UserError } from '../../language/errors.js';
import type { Span } from '../../language/source.js';
import type { Finding, SavedSnapshot, Verify } from '../check.js';
import { compareWithSnapshot } from './compare.js';
import { formatSnapshot, readContent, type SnapshotContent } from './content.js';
import { readFileName } from './file-name.js';
import { readIgnoredPaths } from './ignore.js';
import { missingSnapshotError, readSnapshot, writeSnapshot, type SnapshotFile } from './store.js';

export async function readSnapshotCheck(
  fileNode: Node,
  ignore: readonly Located<string>[],
  context: LoadContext,
): Promise<Verify> {
  const { span } = fileNode;
  const ignoredPaths = await readIgnoredPaths(ignore, context);
  const getFile = await readFileName(fileNode, context);
  const settledPaths = context.once('settled snapshots', () => new Set<string>());

  return async ({ response, createSecretFinder, isReplay }, scope) => {
    const file = await getFile(scope);
    const content = readContent(response.body, ignoredPaths, createSecretFinder?.() ?? (() => []));
    if (context.updatesSnapshots && !isReplay) {
      const message = `${file.name} was not updated, as another check failed`;
      const save = (): SavedSnapshot => update(file, content, settledPaths, span);
      return [{ passed: true, message, span, save }];
    }
    const stored = readSnapshot(file);
    if (!stored) throw missingSnapshotError(file);
    const differences = compareWithSnapshot(content, stored, file, span);
    const last = differences.at(-1);
    if (!last) return [toMatch(file, span)];
    last.message += '\nif the body is right, use "pipeproof run --update-snapshots"';
    return differences;
  };
}

function toMatch({ name }: SnapshotFile, span: Span): Finding {
  return { passed: true, message: `the body equals ${name}`, span };
}

/**
 * `settledPaths` are the files that this run has written or found to be right. Nothing here waits,
 * so no other call can come between the reading and the writing.
 */
function update(
  file: SnapshotFile,
  content: SnapshotContent,
  settledPaths: Set<string>,
  span: Span,
): SavedSnapshot {
  const stored = readSnapshot(file);
  const [difference] = stored ? compareWithSnapshot(content, stored, file, span) : [];
  if (stored && !difference) {
    settledPaths.add(file.path);
    return { finding: toMatch(file, span) };
  }
  if (difference && settledPaths.has(file.path)) {
    const message =
      `another call of this run got a different body for ${file.name}; give each its own file, ` +
      `as in '_snapshots/{{ id }}.json', or "ignore" what differs\n${difference.message}`;
    throw new UserError('evaluation', message);
  }
  const written = formatSnapshot(content);
  writeSnapshot(file, written);
  settledPaths.add(file.path);
  const message = `${stored ? 'updated' : 'wrote'} ${file.name}`;
  return {
    finding: { passed: true, message, span },
    written: { name: file.name, text: written.toString() },
  };
}
