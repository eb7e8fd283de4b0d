import { MASK } from '../../../language/ranges.js';
import { isSensitiveName } from '../../../language/sensitive.js';
import { percentEncode } from '../../../language/templates/escape-url.js';
import type { ValueMap } from '../../../language/value.js';
import { formatCurlCommand } from '../curl.js';
import { encodeQuery } from '../request/query.js';
import { shellQuote } from '../shell-quote.js';
import type { ConnectionOptions } from '../transport/connection-options.js';

/** The first request for a token, with `***` for what is secret. */
export function formatTokenCommand(
  { tokenUrl, id, secret, form }: { tokenUrl: URL; id?: string; secret?: string; form: ValueMap },
  connectionOptions: ConnectionOptions,
): string {
  const usesHeader = id !== undefined && secret !== undefined;
  const fields = Object.entries(usesHeader ? form : { client_id: id ?? null, ...form })
    .filter(([, value]) => value !== null)
    .map(([name, value]) =>
      isSensitiveName(name) || name.endsWith('assertion')
        ? `${percentEncode(name)}=${MASK}`
        : encodeQuery({ [name]: value }),
    );
  const command = formatCurlCommand(
    {
      method: 'GET',
      url: tokenUrl,
      headers: [['Accept', 'application/json']],
      connectionOptions,
      followRedirects: false,
    },
    undefined,
  );
  const user = usesHeader ? ` --user ${shellQuote(`${percentEncode(id)}:${MASK}`)}` : '';
  // Data makes it a POST of a form.
  return `${command}${user} --data-raw ${shellQuote(fields.join('&'))}`;
}
