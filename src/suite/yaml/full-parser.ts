import { parseDocument, visit, type Document, type YAMLError } from 'yaml';
import type { Node } from '../../fields/node.js';
import type { UserError } from '../../language/errors.js';
import type { Snippet } from '../../language/source.js';
import { yamlSyntaxError } from './syntax-errors.js';
import { toNodes, tooDeepError } from './to-nodes.js';

// Repeated keys are found on the way to our nodes, in linear time.
const PARSE_OPTIONS = {
  schema: 'core',
  merge: false,
  intAsBigInt: true,
  uniqueKeys: false,
  prettyErrors: false,
  resolveKnownTags: false,
} as const;

/** Throws only the first error: later ones tend to follow from it. */
export function parseFullYaml(file: Snippet, isStrict: boolean): Node {
  return toNodes(parseOrThrow(file).contents, file, isStrict);
}

function parseOrThrow(file: Snippet): Document.Parsed {
  let document;
  try {
    document = parseDocument(file.text, PARSE_OPTIONS);
  } catch (error) {
    throw error instanceof RangeError ? tooDeepError(file.span(0, 1)) : error;
  }
  const unknownTags = document.warnings.filter(({ code }) => code === 'TAG_RESOLVE_FAILED');
  const errors = [...document.errors, ...unknownTags];
  if (errors.length === 0) return document;
  const earliest = errors.reduce((first, error) => (error.pos[0] < first.pos[0] ? error : first));
  throw toUserError(earliest, document, file);
}

function toUserError(error: YAMLError, document: Document.Parsed, file: Snippet): UserError {
  const { code, message } = error;
  const [start, end] = error.pos;
  const span = file.span(start, end);
  if (code === 'RESOURCE_EXHAUSTION') return tooDeepError(span);
  if (code === 'MULTIPLE_DOCS') {
    return yamlSyntaxError('a file holds one YAML document; remove this "---"', span);
  }
  // `yaml` notices an open quote or bracket only where it gives up, which may be lines later.
  const isUnclosed = /^Missing closing|end with a [\]}]/.test(message);
  const opening = isUnclosed ? findInnermostOpening(document, start) : undefined;
  if (opening === undefined) return yamlSyntaxError(message, span);
  const openingSpan = file.span(opening, opening + 1);
  return yamlSyntaxError(`this ${file.text[opening]} is never closed`, openingSpan);
}

/** The offset of the innermost quote or bracket that is still open at `offset`. */
function findInnermostOpening(document: Document.Parsed, offset: number): number | undefined {
  let opening: number | undefined;
  visit(document, {
    Value(_, node) {
      const [start, , end] = node.range ?? [0, 0, 0];
      const isBracketed = 'flow' in node && node.flow;
      const isQuoted = 'type' in node && node.type?.startsWith('QUOTE');
      if ((isBracketed || isQuoted) && start < offset && offset <= end) opening = start;
    },
  });
  return opening;
}
