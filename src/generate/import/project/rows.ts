import { stringifyJson } from '../../../language/json.js';
import { isSensitiveName } from '../../../language/sensitive.js';
import type { ImportedCollection } from '../model.js';
import type { SecretStore } from '../secrets/secret-store.js';
import { listActions, listRequests } from '../walk-model.js';

/**
 * Whether the rows can be `cases`, which run all the rows of one request before the next request.
 * Otherwise the requests are written out for each row.
 */
export function canUseCases(collection: ImportedCollection, secrets: SecretStore): boolean {
  const { rows = [] } = collection;
  const columns = new Set(rows.flatMap((row) => Object.keys(row)));
  const isComplete = rows.every((row) => Object.keys(row).length === columns.size);
  // A row is data, so it cannot name a secret.
  const hasCredential =
    [...columns].some(isSensitiveName) ||
    secrets.hasCredential(stringifyJson([...rows])) ||
    rows.some((row) =>
      Object.values(row).some(
        (cell) => typeof cell === 'string' && secrets.variableValues.has(cell),
      ),
    );
  if (rows.length === 0 || !isComplete || hasCredential) return false;

  const requests = listRequests(collection);
  const onlyReads = requests.every(({ method }) => /^(get|head|options)$/i.test(method));
  const keepsState = requests
    .flatMap(listActions)
    .some(({ kind }) => kind === 'set' || kind === 'request');
  return (requests.length === 1 || onlyReads) && !keepsState;
}
