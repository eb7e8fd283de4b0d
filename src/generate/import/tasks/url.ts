import { HAS_SCHEME } from '../variables/base-url.js';
import {
  mergePieces,
  printTemplate,
  quote,
  toLiteral,
  type Operand,
  type Pieces,
} from '../templates.js';
import type { TaskContext } from './context.js';
import { addTodo } from './draft.js';

const UNRESERVED = /^(?!\.+$)[\w.~-]+$/;
const SUCCESS_STATUS = /^[23]/;

export function printUrl(context: TaskContext): string {
  const { source, binder, secrets, baseUrl, task } = context;
  const rest = baseUrl?.removeFrom(source.url);
  const bound = binder.bindText(rest ?? source.url);
  const pieces = secrets.hideInText(rest ? bound : addScheme(bound));
  const literal = toLiteral(rest ? bound : addScheme(bound))?.trim();
  const hasControl = pieces.some(
    (piece) => typeof piece === 'string' && /[\0-\x1f]/.test(piece.trim()),
  );
  const isInvalid =
    !rest &&
    literal !== undefined &&
    !(
      /^https?:\/\/[^\\]/i.test(literal) &&
      URL.canParse(literal.replace(/[\\^`{|}]/g, encodeURIComponent))
    );
  if (hasControl || isInvalid) {
    addTodo(task, {
      reason: 'its URL is not a valid HTTP URL',
      place: source.place,
      code: printTemplate(pieces),
    });
    return '{{ null }}';
  }
  const missingText = findMissingText(context);
  const printed = pieces.map((piece, index) => {
    if (typeof piece === 'string') return piece;
    const code =
      piece.mayBeMissing && missingText ? `${piece.code} | default(${missingText})` : piece.code;
    // What starts a URL is never escaped.
    return { code, isRaw: index > 0 && !isSameEscaped(piece) };
  });
  return printTemplate(printed, true) || (baseUrl?.endsWithPath() ? '' : '/');
}

const isSameEscaped = ({ isPlain, texts }: Operand): boolean =>
  isPlain === true || texts?.every((text) => UNRESERVED.test(text)) === true;

/** Postman and curl take a URL with no scheme for HTTP. */
function addScheme(pieces: Pieces): Pieces {
  const starts = pieces.map((piece) => (typeof piece === 'string' ? piece : piece.texts?.[0]));
  const known = starts.slice(0, starts.includes(undefined) ? starts.indexOf(undefined) : undefined);
  const start = known.join('').trimStart();
  const isUndecided = known.length < starts.length && !/[/.]/.test(start);
  if (isUndecided || HAS_SCHEME.test(start) || start.startsWith('{{')) return pieces;
  return mergePieces(['http://', ...pieces]);
}

/**
 * What the source's tool puts in a URL for a value that was never extracted. It matters only to a
 * request that can pass with that: one that checks nothing, or expects to be refused.
 */
function findMissingText({ collection, source }: TaskContext): string | undefined {
  if (collection.onFailure === 'stop' || !collection.acceptsAnyStatus) return undefined;
  const checks = source.after.filter(({ kind }) => ['assert', 'status', 'schema'].includes(kind));
  const expectsRefusal = checks.some((check) => {
    if (check.kind === 'status')
      return check.statuses.some((status) => !SUCCESS_STATUS.test(String(status)));
    return (
      check.kind === 'assert' &&
      check.that.some(
        (code) => typeof code === 'string' && /\bstatus (?:==|in|>=) \[?[45]\d\d/.test(code),
      )
    );
  });
  return checks.length === 0 || expectsRefusal ? quote('null') : undefined;
}
