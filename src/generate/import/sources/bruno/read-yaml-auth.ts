import type { DataNode } from '../collections/data-node.js';
import type { BrunoAuth } from './model.js';

/** Where YAML has what a `.bru` file has under these names. */
const OAUTH_PATHS = {
  access_token_url: ['accessTokenUrl'],
  client_id: ['credentials', 'clientId'],
  client_secret: ['credentials', 'clientSecret'],
  username: ['resourceOwner', 'username'],
  password: ['resourceOwner', 'password'],
  token_source: ['tokenConfig', 'source'],
  token_header_prefix: ['tokenConfig', 'placement', 'header'],
};

export function readYamlAuth(auth: DataNode): BrunoAuth {
  const mode = typeof auth.value === 'string' ? auth.value : auth.get('type').text() || 'none';
  const fields = new Map(auth.keys().map((name) => [name, auth.get(name).text()]));
  if (mode === 'oauth2') {
    for (const [name, path] of Object.entries(OAUTH_PATHS)) {
      if (auth.get(...path).exists) fields.set(name, auth.get(...path).text());
    }
    const flow = auth.get('flow').text();
    fields.set('grant_type', flow === 'resource_owner_password_credentials' ? 'password' : flow);
    if (auth.get('tokenConfig', 'placement', 'query').exists) fields.set('token_placement', 'url');
  }
  const params = auth.get('additionalParameters', 'accessTokenRequest').enabledItems();
  const tokenParams = params.map((param) => ({
    name: param.get('name').text(),
    value: param.get('value').text(),
    place: param.place,
    isInBody: param.get('placement').value === 'body',
  }));
  return { mode, place: auth.place, fields, tokenParams };
}
