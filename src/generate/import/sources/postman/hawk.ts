// Hawk has no `auth` of its own here, so its header is worked out under `let`.
import type { ImportedExpression, ImportedText, SourcePlace, VariableWrite } from '../../model.js';
import type { RequestDraft } from '../collections/request-draft.js';
import { code, compactText, quote, textToCode, toLiteral } from '../shared/expressions.js';
import type { AuthFields } from './auth.js';

/** What is sent exactly as it is written, and so can be signed before. */
const PLAIN_URL = /^[\w.~:/?&=%,@+-]*$/;

const isRepeatable = (piece: ImportedText[number]): boolean =>
  typeof piece === 'string'
    ? PLAIN_URL.test(piece)
    : piece.expression.every((part) => typeof part !== 'string');

function findObstacle(fields: AuthFields, url: ImportedText): string | undefined {
  if (fields.get('algorithm').text() !== 'sha256') return 'does not use SHA-256';
  if (fields.get('includePayloadHash').value === true) return 'covers the body';
  if (fields.get('app').text() !== '') return 'names an app';
  if (fields.read('authId').length === 0 || fields.read('authKey').length === 0)
    return 'has no key';
  if (/["\\\n]/.test(fields.get('extraData').text())) return 'has data that needs escaping';
  return url.every(isRepeatable) ? undefined : 'covers a URL that is escaped or generated';
}

/** Sets the header, and returns the values that it reads. */
export function applyHawk(
  fields: AuthFields,
  method: string,
  place: SourcePlace,
  draft: RequestDraft,
): VariableWrite[] {
  const obstacle = findObstacle(fields, draft.url);
  if (obstacle) {
    draft.leaveOut(place, `its "hawk" signature ${obstacle}`);
    return [];
  }
  const writes: VariableWrite[] = [];
  function keep(name: string, value: ImportedExpression): ImportedExpression {
    const variable = `hawk ${name}`;
    writes.push({ kind: 'set', place, variable, scope: 'local', value });
    return [{ variable, scope: 'local' }];
  }
  const keepOr = (name: string, fallback: string): ImportedExpression =>
    keep(name, toLiteral(fields.read(name)) === '' ? [fallback] : textToCode(fields.read(name)));

  const secret = keep('secret', textToCode(fields.read('authKey')));
  const time = keepOr('timestamp', "now('unix')");
  const nonce = keepOr('nonce', 'slice(uuid(), 0, 8)');
  const url = keep('url', textToCode(draft.url));
  const path = keep('path', code`'/' ~ regex(${url}, '^(?:\\w+://)?[^/?]*/?(.*)')`);
  const host = keep('host', code`lower(regex(${url}, '^(?:\\w+://)?([^/:?]+)'))`);
  const usualPort = code`443 if starts_with(${url}, 'https:') else 80`;
  const port = keep(
    'port',
    code`regex(${url}, '^(?:\\w+://)?[^/:?]+:(\\d+)') | default(${usualPort})`,
  );
  const extra = fields.read('extraData');
  const lines = code`'hawk.1.header', ${time}, ${nonce}, ${quote(method)}, ${path}, ${host}, ${port}, '', ${textToCode(extra)}, ''`;
  const mac = keep('mac', code`hmac_sha256(join([${lines}], '\\n'), ${secret}, 'base64')`);

  const header = [
    ...['Hawk id="', ...fields.read('authId'), '", ts="', { expression: time }],
    ...['", nonce="', { expression: nonce }],
    ...(extra.length > 0 ? ['", ext="', ...extra] : []),
    ...['", mac="', { expression: mac }, '"'],
  ];
  draft.setHeader(['Authorization'], compactText(header));
  draft.note(place, 'Hawk signs the URL that the source has, also in a run with --base-url');
  return writes;
}
