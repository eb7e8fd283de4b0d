import type { ImportedVariable, VariableScope } from '../../model.js';
import type { DataNode } from '../collections/data-node.js';
import type { Placeholders } from '../collections/placeholders.js';

/** Of several with one name, the last that is enabled wins. */
export function readVariables(
  list: DataNode,
  scope: VariableScope,
  placeholders: Placeholders,
): ImportedVariable[] {
  const variables = new Map<string, ImportedVariable>();
  for (const entry of list.enabledItems()) {
    const name = entry.get('key').text() || entry.get('id').text();
    if (name === '' && entry === list) throw list.unexpected('a list');
    if (name === '') continue;
    const isSecret = entry.get('type').value === 'secret';
    const value = readValue(name, entry, placeholders);
    variables.set(name, { name, scope, value, ...(isSecret && { isSecret }) });
  }
  return [...variables.values()];
}

function readValue(
  name: string,
  entry: DataNode,
  placeholders: Placeholders,
): ImportedVariable['value'] {
  const node = entry.get('value');
  const type = entry.get('type').text().toLowerCase();
  const number = Number(node.text());
  if (type === 'number' && Number.isFinite(number)) return { literal: number };
  // As in Postman, the text "false" is true.
  if (type === 'boolean') return { literal: Boolean(node.value) };
  const isText = type === 'string' || typeof node.value === 'string' || !node.exists;
  return isText ? { text: placeholders.readValue(name, node.text()) } : { literal: node.value };
}
