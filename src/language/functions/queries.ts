import { asText } from '../convert.js';
import { UserError } from '../errors.js';
import { access } from '../evaluation/access.js';
import { lookUp } from '../evaluation/evaluate.js';
import { Namespace, SELF } from '../evaluation/scope.js';
import { compileJsonPath } from '../jsonpath/compile.js';
import type { Value } from '../value.js';
import type { FunctionDefinition, FunctionGroup } from './definition.js';

async function jsonPath(value: Value, path: Value): Promise<Value> {
  return (await compileJsonPath(asText(path))).read(value);
}

/** A function of API Compose: one field of a task's result, or of its request, with an optional JSONPath into it. */
function taskReader(field: string, part?: string): FunctionDefinition {
  return {
    parameters: ['task', 'path?'],
    readsTask: true,
    checkQuery: compileJsonPath,
    async run(task, path?: Value) {
      const step = await lookUp(task === 'self' ? SELF : String(task), this);
      if (!(step instanceof Namespace)) throw new UserError('evaluation', `"${String(task)}" is not a task here`);
      const whole = step.builtIn(field);
      const value = part === undefined ? whole : partOf(whole, part);
      return path === undefined ? value : jsonPath(value, path);
    },
  };
}

// After a fan-out there is a request for each branch.
const partOf = (request: Value, part: string): Value =>
  Array.isArray(request) ? request.map((each) => partOf(each, part)) : access(request, part, () => 'the request');

export const QUERY_FUNCTIONS: FunctionGroup = {
  jsonpath: { parameters: ['value', 'path'], run: jsonPath, checkQuery: compileJsonPath },
  xpath: {
    parameters: ['xml', 'path', 'namespaces?'],
    run: async (xml, path, namespaces?: Value) =>
      (await import('../xml/xpath.js')).xpath(xml, asText(path), namespaces),
    checkQuery: async (path) => (await import('../xml/xpath.js')).checkXPath(path),
  },
  output_body: taskReader('body'),
  output_headers: taskReader('headers'),
  output_status_code: taskReader('status'),
  input_url: taskReader('request', 'url'),
  input_headers: taskReader('request', 'headers'),
  input_body: taskReader('request', 'body'),
  config_body: taskReader('request', 'body'),
};
