import type { ImportedCollection } from '../model.js';
import { findAuthScheme, isCredential } from '../secrets/credentials.js';
import type { SecretStore } from '../secrets/secret-store.js';

/** A variable that no request reads is left out, but its value may still be in a script. */
export function noteCredentials(
  { variables, environments }: ImportedCollection,
  secrets: SecretStore,
): void {
  for (const { name, value, isSecret } of [
    ...variables,
    ...environments.flatMap((environment) => environment.variables),
  ]) {
    const [text, second] = 'text' in value ? value.text : [value.literal];
    if (typeof text !== 'string' || second !== undefined) continue;
    const credential = text.slice(findAuthScheme(text).length);
    if (isSecret === true || isCredential(name, credential)) secrets.note(name, credential);
  }
}
