import type { DataNode } from '../collections/data-node.js';
import { PLACEHOLDER } from '../collections/placeholders.js';

/** With its `{{ }}` left in. Newman builds it from its parts, even where `raw` differs. */
export function readUrl(url: DataNode): string {
  if (typeof url.value === 'string') return url.value.trim();
  const host = joinParts(url.expectMap().get('host'), '.');
  if (host === '' && url.get('raw').exists) {
    const [, start = '', rest = ''] = /^([^?#]*)(.*)$/s.exec(url.get('raw').text().trim()) ?? [];
    return fillPathVariables(start, url) + rest;
  }
  const protocol = url
    .get('protocol')
    .text()
    .replace(/:\/\/$/, '');
  const port = url.get('port').text();
  const origin = `${protocol && `${protocol}://`}${readUserInfo(url.get('auth'))}${host}${port && `:${port}`}`;
  return (
    origin.trimStart() +
    fillPathVariables(readPath(url.get('path')), url) +
    readQuery(url.get('query'))
  );
}

function joinParts(parts: DataNode, separator: string): string {
  if (!Array.isArray(parts.value)) return parts.text();
  const texts = parts
    .items()
    .map((part) => (part.keys().length > 0 ? part.get('value') : part).text());
  return texts.join(separator);
}

function readUserInfo(auth: DataNode): string {
  const [user, password] = [auth.get('user'), auth.get('password')];
  if (!user.exists && !password.exists) return '';
  return `${user.text()}${password.exists ? `:${password.text()}` : ''}@`;
}

function readPath(path: DataNode): string {
  if (!path.exists || path.value === '') return '';
  return `/${Array.isArray(path.value) ? joinParts(path, '/') : path.text().replace(/^\//, '')}`;
}

/** `/:id` and `/:id.json`. One with no value is sent as it is written. */
function fillPathVariables(path: string, url: DataNode): string {
  const values = new Map<string, string>();
  for (const variable of url.get('variable').enabledItems()) {
    values.set(
      variable.get('key').text() || variable.get('id').text(),
      variable.get('value').text(),
    );
  }
  return path.replace(/(?<=\/):([^/.]+)/g, (written, name: string) => values.get(name) || written);
}

function readQuery(query: DataNode): string {
  if (typeof query.value === 'string') return query.value && `?${query.value}`;
  const entries =
    query.keys().length > 0
      ? query.keys().map((name) => ({ name, value: query.get(name) }))
      : query
          .enabledItems()
          .map((entry) => ({ name: entry.get('key').text(), value: entry.get('value') }));
  const fields = entries.map(({ name, value }) => {
    const key = escapeLiteralText(name, /[&#=]/g);
    // Newman sends no value that is not text, not even a number.
    if (typeof value.value !== 'string') return key;
    return `${key}=${escapeLiteralText(value.value, /[&#]/g)}`;
  });
  return fields.length > 0 ? `?${fields.join('&')}` : '';
}

function escapeLiteralText(text: string, reserved: RegExp): string {
  return text
    .split(PLACEHOLDER)
    .map((piece, index) =>
      index % 2 === 1 ? `{{${piece}}}` : piece.replace(reserved, encodeURIComponent),
    )
    .join('');
}
