import { dirname, relative, resolve, sep } from 'node:path';
import type { LoadContext } from '../../fields/context.js';
import { unexpectedValue, type Node } from '../../fields/node.js';
import { readTemplate, readTemplatedValue, type Dynamic } from '../../fields/templated.js';
import { toScalarText } from '../../language/convert.js';
import { UserError } from '../../language/errors.js';
import { preview } from '../../language/preview.js';
import { renderText } from '../../language/templates/render.js';
import { constantText } from '../../language/templates/tree.js';
import { isInside, missingSnapshotError, readSnapshot, type SnapshotFile } from './store.js';

const PIPELINE_EXTENSION = /\.(?:ya?ml|j2)$/i;
/** What some system refuses in a name, so that the repository could not be checked out there. */
const UNPORTABLE_CHARACTER = /[\0-\x1f<>:"|?*]/;

/** A fixed name is checked now, and one that is computed each time it is used. */
export async function readFileName(
  node: Node,
  context: LoadContext,
): Promise<Dynamic<SnapshotFile>> {
  const { span } = node;
  const folder = dirname(span.source.path);
  const toFile = (name: string): SnapshotFile => {
    rejectPipelineName(name);
    // This also marks it as a file that the suite uses.
    const path = context.resolve(name, span);
    const displayName = relative(context.root, path).split(sep).join('/');
    return { path, name: displayName, writableFolders: [context.root, folder] };
  };

  if (node.kind === 'computed') {
    const { render } = await readTemplatedValue(node, context);
    return async (scope) => toFile(confine(toScalarText(await render(scope)), '', folder));
  }
  if (node.kind !== 'scalar' || typeof node.value !== 'string' || /^\s*$|\n/.test(node.value)) {
    throw unexpectedValue('the name of a file, or a map with file, ignore', node);
  }
  const template = readTemplate(node, context);
  const name = constantText(template);
  if (name === undefined) {
    rejectPipelineName(node.value);
    const fixedFolder = /^[^{]*[/\\]/.exec(node.value)?.[0] ?? '';
    return async (scope) => toFile(confine(await renderText(template, scope), fixedFolder, folder));
  }
  const file = toFile(name);
  if (!readSnapshot(file) && !context.updatesSnapshots) throw missingSnapshotError(file);
  return () => file;
}

function rejectPipelineName(name: string): void {
  if (!PIPELINE_EXTENSION.test(name)) return;
  const message = `${preview(name)} is named like a pipeline file; end a snapshot's name in .json, .txt or the like`;
  throw new UserError('invalid-value', message);
}

/** A value in a name may come from a response, so it must not lead out of the folder or to `.git`. */
function confine(name: string, fixedFolder: string, base: string): string {
  const computedPart = name.slice(fixedFolder.length);
  const isPlain = (segment: string): boolean =>
    /^[^.]/.test(segment) && !/[. ]$/.test(segment) && !UNPORTABLE_CHARACTER.test(segment);
  const staysInside = isInside(resolve(base, name), resolve(base, fixedFolder));
  if (staysInside && computedPart.split(/[/\\]/).every(isPlain)) return name;
  const message =
    `${preview(name, 200)} cannot be the name of a snapshot: no computed part may be empty, ` +
    'start or end with ".", or hold any of < > : " | ? *';
  throw new UserError('evaluation', message);
}
