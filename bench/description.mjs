// An OpenAPI document of any size.
const range = (length) => Array.from({ length }, (_, index) => index);
const ref = (name) => ({ $ref: `#/components/schemas/${name}` });
const json = (description, schema) => ({ description, content: { 'application/json': { schema } } });

const schemaOf = (number, resources) => ({
  type: 'object',
  required: ['id', 'name', 'state'],
  properties: {
    id: { type: 'integer', format: 'int64', description: 'Given by the service.', example: 7 },
    name: { type: 'string', minLength: 1, description: 'Shown in lists.' },
    state: { type: 'string', enum: ['new', 'open', 'closed'] },
    created: { type: 'string', format: 'date-time' },
    tags: { type: 'array', items: { type: 'string' } },
    parent: { allOf: [ref(`Thing${(number + 1) % resources}`)], nullable: true },
    ...Object.fromEntries(
      range(10).map((field) => [`field${field}`, { type: 'string', description: `Field ${field}.` }]),
    ),
  },
});

function pathsOf(number) {
  const thing = ref(`Thing${number}`);
  const operation = (verb, responses, more) => ({
    operationId: `${verb}Thing${number}`,
    summary: `${verb} a thing of kind ${number}`,
    ...more,
    responses: { ...responses, '4XX': json('Refused.', ref('Problem')) },
  });
  const all = {
    get: operation('list', { 200: json('All of them.', { type: 'array', items: thing }) }),
    post: operation('create', { 201: json('Created.', thing) }, { requestBody: json('The new one.', thing) }),
  };
  const one = {
    parameters: [{ name: 'id', in: 'path', required: true, schema: { type: 'integer' } }],
    get: operation('read', { 200: json('Found.', thing) }),
    delete: operation('delete', { 204: { description: 'Deleted.' } }),
  };
  return { [`/things${number}`]: all, [`/things${number}/{id}`]: one };
}

/** Each resource has four operations. */
export const describeThings = (resources) => ({
  openapi: '3.0.3',
  info: { title: 'Things', version: '1' },
  paths: Object.assign({}, ...range(resources).map(pathsOf)),
  components: {
    schemas: {
      Problem: { type: 'object', required: ['title'] },
      ...Object.fromEntries(range(resources).map((number) => [`Thing${number}`, schemaOf(number, resources)])),
    },
  },
});
