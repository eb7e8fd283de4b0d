import { schema } from '../../src/checks/schema.js';
import { createStandaloneContext } from '../../src/suite/standalone-context.js';
import { folderWith } from '../support/folders.js';
import { serve } from '../support/server.js';
import { expectVerdicts, readSchema } from './read-schema.js';

const DRAFT_7 = '$schema: "http://json-schema.org/draft-07/schema#"';

describe('references', () => {
  test('cross JSON and YAML files, each relative to the one it is in', () =>
    expectVerdicts('my schemas/list.json', ['[{"home":{"zip":"1"}}]'], ['[{"home":{"zip":1}}]'], {
      'my schemas/list.json': '{"items":{"$ref":"parts/person.yaml"}}',
      'my schemas/parts/person.yaml': 'properties: {home: {$ref: "../../a%20b.json#/$defs/a~1b"}}',
      'a b.json': '{"$defs":{"a/b":{"properties":{"zip":{"$ref":"#zip"}}},"z":{"$anchor":"zip","type":"string"}}}',
    }));

  test('go round between files', () =>
    expectVerdicts('a.yaml', ['{"b":[{"b":[]}]}'], ['{"b":[{"b":1}]}'], {
      'a.yaml': 'properties: {b: {$ref: b.yaml}}',
      'b.yaml': '{type: array, items: {$ref: a.yaml}}',
    }));

  test('find files beside one whose $id is a URL, by name or by their own $id', () =>
    expectVerdicts('person.yaml', ['[1,"a",true]'], ['["a"]', '[1,1]', '[1,"a",1]'], {
      'person.yaml': `$id: https://example.test/v1/person
prefixItems: [{$ref: age.yaml}, {$ref: /v1/name}, {$ref: "urn:example:flag"}]`,
      'age.yaml': 'type: integer',
      'n.json': '{"$id":"https://example.test/v1/name","type":"string"}',
      'f.json': '{"$id":"urn:example:flag","type":"boolean"}',
    }));

  test('do not take a pipeline file that has the $id inline for a schema file', async () => {
    const files = { 'other.yaml': 'tasks:\n  - expect:\n      schema:\n        $id: urn:example:a' };
    expect((await readSchema('$ref: urn:example:a', files)).problems).toEqual([expect.stringContaining('not fetched')]);
  });

  test('reach the meta-schemas', () =>
    expectVerdicts('$ref: https://json-schema.org/draft/2020-12/schema', ['{"items":{}}'], ['{"items":{"type":1}}']));

  test('are never fetched', async () => {
    const { url, requests } = await serve(() => ({ type: 'string' }));
    for (const yaml of [`${url}/s.json`, `$ref: ${url}/s.json`])
      expect((await readSchema(yaml)).problems).toEqual([
        expect.stringContaining(`error: ${url}/s.json is not fetched`),
      ]);
    expect(requests).toEqual([]);
  });

  test('into a description take its dialect', () =>
    expectVerdicts('api.yaml#/components/schemas/User', ['{"boss":null}'], ['{"boss":1}', '{"pin":1}'], {
      'api.yaml': `openapi: 3.0.3
components:
  schemas:
    User:
      type: object
      required: [pin]
      properties: { pin: { writeOnly: true }, boss: { $ref: '#/components/schemas/User', nullable: true } }
    Unused: { type: nonsense }`,
    }));
});

describe('errors at load time', () => {
  test.each([
    ['requierd: [id]', 'unknown keyword "requierd"; did you mean "required"?'],
    ['{type: object, additionalproperties: false}', 'did you mean "additionalProperties"?'],
    ['{type: integer, min: 1}', 'unknown keyword "min"; did you mean "minimum"?'],
    ['{$defs: {a: {tpye: string}}, type: object}', 'did you mean "type"?'],
    ['{type: object, name: {type: string}}', 'a field goes under "properties"'],
    ['id: 7\nemail: a@example.test', 'no keyword that checks anything (it has "email")'],
    ['$defs: {a: {type: string}}', 'only holds definitions'],
    ['type: strng', 'in "type", found "strng" (string); did you mean "string"?'],
    ['type: [string, null]', 'put "null" in quotes'],
    ['properties: {a: {required: true}}', 'list this field under "required" of the object'],
    ['properties: {a: string}', 'expected a schema (a map) in "a", found "string" (string)'],
    ['properties: {a: }', 'expected a schema (a map) in "a", found null'],
    ['minLength: "3"', 'expected a whole number of at least 0 in "minLength"'],
    ['pattern: "(a"', '"(a" is not a regular expression: unterminated group'],
    ['format: datetime', 'unknown format "datetime"; did you mean "date-time"?'],
    ['format: phone', 'a plugin can add it'],
    ['oneOf: []', 'expected at least one schema'],
    ['{$schema: "https://example.test/mine", type: string}', 'expected the URI of draft 4'],
    ['{$schema: "https://json-schema.org/draft/2020-12/schema", items: [true]}', 'a list goes under "prefixItems"'],
    ['{$ref: "#/$defs/Persn", $defs: {Person: true}}', 'there is no "Persn"; did you mean "Person"?'],
    ['{allOf: [{$ref: "#"}]}', 'includes itself'],
    ['{$ref: "#/required", required: [a]}', 'expected a schema (a map), found ["a"]'],
    ['$ref: gone.json', 'gone.json does not exist'],
    ['gone.json', 'gone.json does not exist'],
    ['api.yaml', 'api.yaml is a whole OpenAPI document'],
    ['api.yaml#/components/schemas', 'no keyword that checks anything (it has "Pet")'],
    ['api.yaml#components', 'a pointer starts with "#/"'],
    ['empty.yaml', 'expected a schema (a map), found null'],
    ['[a]', 'expected a schema or the path of one, found a list'],
  ])('%s', async (yaml, message) => {
    const files = { 'api.yaml': '{openapi: 3.1.0, components: {schemas: {Pet: {}}}}', 'empty.yaml': '' };
    const { problems } = await readSchema(yaml, files);
    expect(problems).toEqual([expect.stringContaining(message)]);
    expect(problems[0]).toMatch(/^inline.yaml:1 error/);
  });

  test('all are listed, each at its line in its own file', async () => {
    const { problems } = await readSchema('a.json', {
      'a.json': '{\n"type": "objet",\n"items": {\n"$ref": "b.yaml"}}',
      'b.yaml': 'title: B\nproperties:\n  id:\n    minimun: 1',
    });
    expect(problems.map((line) => line.split(' ')[0])).toEqual(['a.json:2', 'b.yaml:4']);
  });

  test('a file that many checks use is reported once', async () => {
    const { context, problems, parseYaml } = createStandaloneContext(folderWith({ 'a.yaml': 'type: nope' }));
    await Promise.all(['a.yaml', './a.yaml', '$ref: a.yaml'].map((yaml) => schema.read(parseYaml(yaml), context)));
    expect(problems).toHaveLength(1);
  });
});

describe('what has no effect gets a warning', () => {
  test.each([
    ['{type: string, colour: red}', '"colour" is not a keyword'],
    [`{${DRAFT_7}, prefixItems: [false]}`, '"prefixItems" is newer than draft 7'],
    [
      `{${DRAFT_7}, $ref: "#/definitions/a", minimum: 1, definitions: {a: {}}}`,
      'draft 7 ignores "minimum" beside "$ref"',
    ],
    [`{${DRAFT_7}, type: string, nullable: true}`, '"nullable" has no effect in draft 7'],
  ])('%s', async (yaml, message) =>
    expect((await readSchema(yaml)).problems).toEqual([expect.stringContaining(`warning: ${message}`)]),
  );
});

test('annotations, x- keys, and fields or data named like keywords are fine', () =>
  expectVerdicts(
    `{title: T, description: D, $comment: C, examples: [{requierd: 1}], default: {type: x}, x-mine: {type: y}, note: N,
      properties: {requierd: {const: {$ref: nowhere}}, $id: {type: string}}}`,
    ['{"requierd":{"$ref":"nowhere"}}'],
    ['{"requierd":1}'],
  ));
