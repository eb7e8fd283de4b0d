import type { Check } from './check.js';

export const schema: Check = {
  schema: {
    description: 'A JSON Schema for the body: inline, a JSON or YAML file, or file#/pointer',
    type: ['object', 'string', 'boolean'],
  },
  read: async (node, context) => (await import('./json-schema/check.js')).readSchemaCheck(node, context),
};
