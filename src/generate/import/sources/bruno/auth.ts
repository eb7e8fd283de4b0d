import type { ImportedText } from '../../model.js';
import {
  keepFilled,
  lacksOAuthCredentials,
  type RequestDraft,
} from '../collections/request-draft.js';
import type { BrunoAuth, BrunoLevel } from './model.js';

type ReadField = (name: string) => ImportedText;

/** `levels` ends with the request. */
export function applyAuth(levels: readonly BrunoLevel[], draft: RequestDraft): void {
  const auth = findAuth(levels);
  if (!auth) return;
  const { mode, place, fields } = auth;
  const read: ReadField = (name) => draft.readText(fields.get(name) ?? '', place);
  switch (mode) {
    case 'bearer':
      if (fields.get('token')) draft.auth = { kind: 'bearer', token: read('token') };
      else draft.setHeader(['Authorization'], ['Bearer']);
      return;
    case 'basic':
    case 'digest':
      draft.auth = { kind: mode, fields: { user: read('username'), password: read('password') } };
      return;
    case 'apikey':
      if (!fields.get('key')) return;
      draft.setApiKey(read('key'), read('value'), /^query/.test(fields.get('placement') ?? ''));
      return;
    case 'awsv4':
      return applySignature(auth, read, draft);
    case 'oauth2':
      return applyGrant(auth, read, draft);
    default:
      draft.leaveOut(place, `Pipeproof has no "${mode}" authentication`);
  }
}

/** Bruno's CLI looks past a folder that has none, as past one that inherits. */
function findAuth(levels: readonly BrunoLevel[]): BrunoAuth | undefined {
  const candidates = levels.at(-1)?.auth.mode === 'inherit' ? levels : levels.slice(-1);
  return candidates.findLast(({ auth }) => !['none', 'inherit', ''].includes(auth.mode))?.auth;
}

function applySignature({ fields, place }: BrunoAuth, read: ReadField, draft: RequestDraft): void {
  const required = {
    access_key: read('accessKeyId'),
    secret_key: read('secretAccessKey'),
    region: read('region'),
    service: read('service'),
  };
  if (fields.get('profileName')) {
    draft.leaveOut(place, 'its AWS keys come from a profile in ~/.aws');
  } else if (Object.values(required).some((text) => text.length === 0)) {
    draft.leaveOut(place, 'its AWS signature lacks a key, the region or the service');
  } else {
    draft.auth = {
      kind: 'aws_sigv4',
      fields: { ...required, ...keepFilled({ session_token: read('sessionToken') }) },
    };
  }
}

function applyGrant(
  { fields, place, tokenParams }: BrunoAuth,
  read: ReadField,
  draft: RequestDraft,
): void {
  const grant = fields.get('grant_type');
  if (grant !== 'client_credentials' && grant !== 'password') {
    return draft.leaveOut(place, 'its OAuth 2 token comes from a login in a browser');
  }
  const isBearer =
    fields.get('token_placement') !== 'url' &&
    fields.get('token_source') !== 'id_token' &&
    /^bearer$/i.test(fields.get('token_header_prefix') ?? 'Bearer');
  if (!isBearer) return draft.leaveOut(place, 'its OAuth 2 token is not sent as a bearer token');
  const settings = keepFilled({
    token_url: read('access_token_url'),
    client_id: read('client_id'),
    client_secret: read('client_secret'),
    ...(grant === 'password' && { user: read('username'), password: read('password') }),
    scope: read('scope'),
  });
  if (lacksOAuthCredentials(settings)) {
    return draft.leaveOut(place, 'its OAuth 2 settings lack the token URL or a credential');
  }
  const params = tokenParams.flatMap((param) => {
    const pair = [
      draft.readText(param.name, param.place),
      draft.readText(param.value, param.place),
    ] as const;
    if (param.isInBody) return [pair];
    draft.leaveOut(param.place, 'its request for an OAuth 2 token has a header or a query');
    return [];
  });
  draft.auth = { kind: 'oauth2', fields: settings, ...(params.length > 0 && { params }) };
}
