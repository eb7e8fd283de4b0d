import { tryParseJson } from '../../../../language/json.js';
import type { ImportedAction } from '../../model.js';
import { fieldOf, textOf } from '../shared/json-source.js';
import { untranslated } from '../shared/untranslated.js';
import { getHeader, type Entry } from './entries.js';

/** What shows that a request has the outcome that was recorded, whatever the data of the day. */
export function listChecks(entry: Entry): ImportedAction[] {
  const { place, method, response, redirects } = entry;
  const { status } = response;
  // A test that expected it would pass only while the service is broken.
  if (status >= 500) {
    return [
      untranslated(
        place,
        `the service answered ${status} when this was recorded; say what it should answer`,
        '',
      ),
    ];
  }
  const conditions: string[] = [];
  // A form that is refused is often shown again, with a 200 and no redirect.
  const [redirect] = redirects;
  if (redirect && method !== 'GET') conditions.push(`redirects[0].status == ${redirect.status}`);
  // A sign-in page, or an application's page for an unknown path, comes with a 200 too.
  const isJson = getHeader(response.headers, 'content-type').includes('json');
  if (isJson && status >= 200 && status < 300 && status !== 204) {
    conditions.push("headers.content-type matches 'json'");
  }
  if (isSuccessfulGraphql(entry)) conditions.push('body.errors is not defined');
  return [
    // Without the browser's cache, the whole answer comes.
    { kind: 'status', place, statuses: [status === 304 ? 200 : status] },
    ...conditions.map((that): ImportedAction => ({ kind: 'assert', place, that: [that] })),
  ];
}

/** GraphQL reports a failure with a 200. */
function isSuccessfulGraphql({ url, postData, response }: Entry): boolean {
  const sent = tryParseJson(textOf(postData, 'text'));
  const readField = (name: string): string => url.searchParams.get(name) ?? textOf(sent, name);
  if (!readField('operationName') && !readField('query').includes('{')) return false;
  const answer = tryParseJson(response.text);
  return fieldOf(answer, 'data') !== undefined && fieldOf(answer, 'errors') === undefined;
}
