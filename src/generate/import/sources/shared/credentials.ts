import type { ImportedAuth, ImportedText } from '../../model.js';
import { splitText } from './requests.js';
import { UnsupportedError } from './untranslated.js';

/** From curl's `--user`, `--digest` and `--aws-sigv4`, which Hurl has too. */
export function toUserAuth(
  credentials: ImportedText,
  isDigest: boolean,
  awsScope?: string,
): ImportedAuth {
  const [user, password] = splitText(credentials, /:/);
  if (!password) throw new UnsupportedError('the user and the password are not both written out');
  if (awsScope === undefined)
    return { kind: isDigest ? 'digest' : 'basic', fields: { user, password } };
  const [, region, service] = /^aws:amz:([\w-]+):([\w-]+)$/.exec(awsScope) ?? [];
  if (!region || !service)
    throw new UnsupportedError('the signature is not aws:amz:REGION:SERVICE');
  return {
    kind: 'aws_sigv4',
    fields: { access_key: user, secret_key: password, region: [region], service: [service] },
  };
}
