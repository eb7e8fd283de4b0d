import { OpenApiValidator } from '../../src/checks/openapi/validator.js';
import { loadOpenApiDocument } from '../../src/openapi/document.js';
import { Payload } from '../../src/protocols/payload.js';
import { createStandaloneContext } from '../../src/suite/standalone-context.js';
import { folderWith } from '../support/folders.js';
import { EXAMPLES, exampleDescriptions, WITHOUT_OPERATIONS } from './example-documents.js';
import { documentWithSchema, BASE, loadValidator } from '../checks/openapi/load-validator.js';

const withResponses = (responses) => `openapi: 3.0.3\npaths: { /it: { get: { responses: ${responses} } } }`;

test.each([
  ['title: notes', 'inline.yaml:1 error: api.yaml is not an OpenAPI document'],
  ['openapi: 4.0.0', 'api.yaml:1 error: expected version 2.0, 3.0, 3.1 or 3.2'],
  ['{ openapi: 3.1.0, paths: {} }', 'has no operations'],
  ['openapi: 3.0.3\npaths: { it: {} }', 'api.yaml:2 error: a path starts with "/"'],
  ['openapi: 3.0.3\npaths: { /it: { get: yes } }', 'api.yaml:2 error: expected an operation'],
  ['openapi: 3.0.3\npaths: { /it: { $ref: "#/paths/~1it" } }', 'api.yaml:2 error: this "$ref" leads back to itself'],
  [withResponses('{ ok: {} }'), 'api.yaml:2 error: expected a status such as 200'],
  [withResponses('{ 200: { $ref: gone.yaml } }'), 'api.yaml:2 error: gone.yaml does not exist'],
  [withResponses('{ 200: { schema: { type: object } } }'), 'api.yaml:2 error: "schema" has no effect here'],
  [withResponses('{ 200: { contnet: { application/json: {} } } }'), 'unknown key "contnet"; did you mean "content"?'],
  [withResponses('{ 200: { content: { application/json: { shema: {} } } } }'), 'did you mean "schema"?'],
  [withResponses('{ 200: { content: { application/json: { type: object } } } }'), 'it goes under "schema"'],
  [documentWithSchema("{ $ref: '@Pat' }", '{ Pet: {} }'), 'api.yaml:2 error: #/components/schemas/Pat leads nowhere'],
  [
    documentWithSchema("{ $ref: '@Pet' }", '{ Pet: { requierd: [id] } }'),
    'api.yaml:3 error: unknown keyword "requierd"',
  ],
  [
    documentWithSchema("{ $ref: '@A' }", "{ A: { $ref: '@B' }, B: { $ref: '@A' } }"),
    'api.yaml:3 error: this schema includes itself',
  ],
  [
    documentWithSchema('{ oneOf: [{}], discriminator: { propertyName: a, mapping: { b: Gone } } }'),
    'api.yaml:2 error: Gone does not exist',
  ],
  [
    documentWithSchema('{ items: { format: sku }, not: { format: sku } }'),
    'api.yaml:2 warning: the format "sku" is unknown',
  ],
  [
    documentWithSchema('{ type: string, nullable: true }', '{}', '3.1.0'),
    'api.yaml:2 warning: "nullable" has no effect in OpenAPI 3.1',
  ],
])('%#: %s', async (text, problem) =>
  expect((await loadValidator(text)).problems).toEqual([expect.stringContaining(problem)]),
);

test('what no response leads to, and what cannot change a verdict, is not held against a description', async () => {
  const text = documentWithSchema(
    '{ type: object, description: 7, unit: kg, descripton: x }',
    '{ Unused: { type: nonsense } }',
  );
  expect((await loadValidator(text)).problems).toEqual([]);
});

test('a broken schema passes nothing, should a run go on', async () =>
  expect(
    await (await loadValidator(documentWithSchema("{ $ref: '@Gone' }"))).failures('GET /it', { json: {} }),
  ).toHaveLength(1));

test('a file that is named twice is one description', async () => {
  const { context, origin } = createStandaloneContext(folderWith({ 'api.yaml': documentWithSchema('{}') }));
  const [first, second] = await Promise.all(
    ['api.yaml', './api.yaml'].map((path) => loadOpenApiDocument(path, origin, context)),
  );
  expect(first).toBe(second);
});

test('a chain of 5,000 schemas loads', async () => {
  const link = (n) => [
    `S${n}`,
    { properties: { next: { $ref: `#/components/schemas/S${(n + 1) % 5000}` } }, type: 'object' },
  ];
  const schemas = JSON.stringify(Object.fromEntries(Array.from({ length: 5000 }, (_, n) => link(n))));
  const { problems, failures } = await loadValidator(documentWithSchema("{ $ref: '@S0' }", schemas));
  expect(problems).toEqual([]);
  expect(await failures('GET /it', { json: { next: { next: 1 } } })).toHaveLength(1);
});

describe('@readme/oas-examples', () => {
  test.each(exampleDescriptions)('%s loads, and each of its responses can be checked', async (path) => {
    const { context, problems, origin } = createStandaloneContext(EXAMPLES);
    const document = await loadOpenApiDocument(path, origin, context);
    expect(problems.filter(({ severity }) => severity === 'error')).toEqual([]);
    const validator = new OpenApiValidator(document);
    for (const { method, path: template, responses } of document.operations) {
      const request = { method, url: BASE + template.replace(/\{.*?\}/g, 'zz'), baseUrl: BASE, style: 'http' };
      for (const status of responses.keys()) {
        const headers = [['content-type', 'application/json']];
        const response = { status: Number(status.replace('XX', '00')) || 599, headers, body: Payload.ofValue({}) };
        expect(await validator.check({ request, response }, origin)).not.toEqual([]);
      }
    }
    expect(validator.coverage().undocumented).toEqual([]);
  });

  test.each(WITHOUT_OPERATIONS)('%s has no operations, and is refused for it', (path) => {
    const { context, origin } = createStandaloneContext(EXAMPLES);
    return expect(loadOpenApiDocument(path, origin, context)).rejects.toThrow('has no operations under "paths"');
  });
});

test('paths and schemas may each be one $ref to a file', async () => {
  const { problems, failures } = await loadValidator(
    '{ openapi: 3.0.3, paths: { $ref: paths.yaml }, components: { schemas: { $ref: schemas.yaml } } }',
    {
      'paths.yaml': `/it: { get: { responses: { 200: { content: { '*/*': { schema: { $ref: 'api.yaml#/components/schemas/N' } } } } } } }`,
      'schemas.yaml': 'N: { type: integer }',
    },
  );
  expect(problems).toEqual([]);
  expect(await failures('GET /it', { json: 'a' })).toEqual([expect.stringContaining('must be integer')]);
});
