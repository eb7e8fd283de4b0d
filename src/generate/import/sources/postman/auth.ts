import type { ImportedText } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import {
  keepFilled,
  lacksOAuthCredentials,
  type RequestDraft,
} from '../collections/request-draft.js';
import { compactText, toLiteral } from '../shared/expressions.js';

export interface AuthFields {
  get(name: string): DataNode;
  read(name: string, fallback?: string): ImportedText;
}

export function applyAuth(auth: DataNode, draft: RequestDraft): void {
  const type = auth.get('type').text();
  const fields = readFields(auth.get(type), draft);
  switch (type) {
    case 'noauth':
      return;
    case 'bearer': {
      const token = fields.read('token');
      if (token.length > 0) draft.auth = { kind: 'bearer', token };
      return;
    }
    case 'basic':
    case 'digest':
      draft.auth = {
        kind: type,
        fields: { user: fields.read('username'), password: fields.read('password') },
      };
      return;
    case 'apikey': {
      const [name, value] = [fields.read('key'), fields.read('value')];
      if (name.length > 0) draft.setApiKey(name, value, fields.get('in').value === 'query');
      return;
    }
    case 'oauth2':
      return fields.get('accessToken').text() === ''
        ? applyGrant(auth, fields, draft)
        : applyToken(fields, draft);
    case 'awsv4':
      return applySignature(auth, fields, draft);
    default:
      draft.leaveOut(auth.place, `Pipeproof has no "${type}" authentication`);
  }
}

/** Version 2.1 has a list of keys and values, and 2.0 a map. */
export function readFields(node: DataNode, draft: RequestDraft): AuthFields {
  const entries = Array.isArray(node.value) ? node.items() : [];
  const get = (name: string): DataNode =>
    entries.findLast((entry) => entry.get('key').value === name)?.get('value') ?? node.get(name);
  return {
    get,
    read: (name, fallback = '') => draft.readText(get(name).text() || fallback, get(name).place),
  };
}

function readPrefix(fields: AuthFields): ImportedText {
  const prefix = fields.get('headerPrefix');
  if (!prefix.exists) return ['Bearer'];
  return toLiteral(fields.read('headerPrefix')) === undefined
    ? fields.read('headerPrefix')
    : [prefix.text().trim()];
}

/** Newman sends the token that was saved with the collection, and never asks for one. */
function applyToken(fields: AuthFields, draft: RequestDraft): void {
  const token = fields.read('accessToken');
  const prefix = readPrefix(fields);
  if (fields.get('addTokenTo').value === 'queryParams') draft.query = [[['access_token'], token]];
  else if (toLiteral(prefix) === 'Bearer') draft.auth = { kind: 'bearer', token };
  else if (toLiteral(prefix) === '') draft.setHeader(['Authorization'], token);
  else draft.setHeader(['Authorization'], compactText([...prefix, ' ', ...token]));
}

/** What the application does when its user asks for a new token. */
function applyGrant(auth: DataNode, fields: AuthFields, draft: RequestDraft): void {
  const grant = fields.get('grant_type').text();
  if (grant !== 'client_credentials' && grant !== 'password_credentials') {
    return draft.leaveOut(auth.place, 'its OAuth 2 token comes from a login in a browser');
  }
  if (
    fields.get('addTokenTo').value === 'queryParams' ||
    toLiteral(readPrefix(fields)) !== 'Bearer'
  ) {
    return draft.leaveOut(auth.place, 'its OAuth 2 token is not sent as a bearer token');
  }
  const settings = keepFilled({
    token_url: fields.read('accessTokenUrl'),
    client_id: fields.read('clientId'),
    client_secret: fields.read('clientSecret'),
    ...(grant === 'password_credentials' && {
      user: fields.read('username'),
      password: fields.read('password'),
    }),
    scope: fields.read('scope'),
  });
  if (lacksOAuthCredentials(settings)) {
    return draft.leaveOut(auth.place, 'its OAuth 2 settings lack the token URL or a credential');
  }
  const read = (node: DataNode): ImportedText => draft.readText(node.text(), node.place);
  const params: [ImportedText, ImportedText][] = [];
  for (const name of ['audience', 'resource']) {
    const node = fields.get(name);
    const values =
      typeof node.value === 'string' ? [node] : node.keys().map((key) => node.get(key));
    for (const value of values) if (value.text() !== '') params.push([[name], read(value)]);
  }
  for (const param of fields.get('tokenRequestParams').enabledItems()) {
    if (['', 'request_body'].includes(param.get('send_as').text())) {
      params.push([read(param.get('key')), read(param.get('value'))]);
    } else {
      draft.leaveOut(param.place, 'its request for an OAuth 2 token has a header or a query');
    }
  }
  draft.auth = { kind: 'oauth2', fields: settings, ...(params.length > 0 && { params }) };
  draft.note(auth.place, 'Pipeproof asks for this OAuth 2 token itself; Newman sends none');
}

function applySignature(auth: DataNode, fields: AuthFields, draft: RequestDraft): void {
  if (fields.get('addAuthDataToQuery').value === true) {
    return draft.leaveOut(auth.place, 'its AWS signature goes in the query');
  }
  draft.auth = {
    kind: 'aws_sigv4',
    fields: {
      access_key: fields.read('accessKey'),
      secret_key: fields.read('secretKey'),
      ...keepFilled({ session_token: fields.read('sessionToken') }),
      region: fields.read('region', 'us-east-1'),
      service: fields.read('service', 'execute-api'),
    },
  };
}
