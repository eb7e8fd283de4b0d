import {
  buildFieldsSchema,
  record,
  withDescription,
  type Field,
  type FieldValues,
} from '../../../fields/field.js';
import { dynamic, template } from '../../../fields/templated.js';
import { asMap } from '../../../language/convert.js';
import type { Span } from '../../../language/source.js';
import { renderText } from '../../../language/templates/render.js';
import type { Template } from '../../../language/templates/tree.js';
import type { Value, ValueMap } from '../../../language/value.js';
import { getRequired } from '../../common-fields.js';
import { UNFETCHED_HEADER } from '../../context.js';
import { encodeQuery } from '../request/query.js';
import { HTTP_SCHEMES, renderUrl, urlField } from '../request/url.js';
import type { RenderAuth } from './context.js';

function toFormFields(value: Value): ValueMap {
  // Throws for what a form cannot hold.
  encodeQuery(value);
  return asMap(value ?? {});
}

const OAUTH2_KEYS = {
  token_url: withDescription('Where to ask for the token.', urlField),
  client_id: withDescription("The client's id.", template),
  client_secret: withDescription("The client's secret.", template),
  scope: withDescription('The scopes to ask for, with spaces between them.', template),
  user: withDescription('The name of the user, for the password grant.', template),
  password: withDescription("The user's password.", template),
  params: withDescription(
    'More fields of the token request, such as `audience`.',
    dynamic({ type: ['object', 'null'] }, toFormFields, true),
  ),
};

type OAuth2Key = keyof typeof OAUTH2_KEYS;

const CLIENT_KEYS: OAuth2Key[] = ['client_id', 'client_secret'];
const USER_KEYS: OAuth2Key[] = ['user', 'password'];

function listRequiredKeys(has: (key: OAuth2Key) => boolean): OAuth2Key[] {
  if (!USER_KEYS.some(has)) return ['token_url', ...CLIENT_KEYS];
  return ['token_url', ...USER_KEYS, ...(has('client_secret') ? CLIENT_KEYS : [])];
}

export const oauth2Field: Field<RenderAuth> = {
  schema: {
    ...buildFieldsSchema(OAUTH2_KEYS, ['token_url']),
    anyOf: [{ required: CLIENT_KEYS }, { required: USER_KEYS }],
  },
  async read(node, context) {
    const required = listRequiredKeys((key) => node.kind === 'map' && node.entries.has(key));
    const values = await record(OAUTH2_KEYS, required).read(node, context);
    return createRenderer(values, node.span);
  },
};

function createRenderer(values: FieldValues<typeof OAUTH2_KEYS>, span: Span): RenderAuth {
  return async (auth) => {
    const { scope, baseUrl } = auth;
    const render = async (text?: Template): Promise<string | undefined> =>
      text && renderText(text, scope);
    const { getAccessToken } = await import('./oauth2.js');
    const { url } = await renderUrl(getRequired(values, 'token_url'), baseUrl, HTTP_SCHEMES, scope);
    const client = {
      tokenUrl: url,
      id: await render(values.client_id),
      secret: await render(values.client_secret),
      form: {
        grant_type: values.user ? 'password' : 'client_credentials',
        username: (await render(values.user)) ?? null,
        password: (await render(values.password)) ?? null,
        scope: (await render(values.scope)) ?? null,
        ...(await values.params?.(scope)),
      },
    };
    if (auth.context.isReplay) return UNFETCHED_HEADER;
    return `Bearer ${await getAccessToken(client, auth, span)}`;
  };
}
