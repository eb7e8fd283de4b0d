import type { DescField, DescMessage } from '@bufbuild/protobuf';
import type { LoadContext } from '../../../fields/context.js';
import { toItems, type Node } from '../../../fields/node.js';
import { isNumber } from '../../../language/value.js';
import { suggestName } from '../schema/schema.js';
import { findWrappedScalar, hasCustomJson, isLong } from './types.js';

/** A template, or an extension such as `[pkg.name]`. */
const IS_NOT_PLAIN = /[{[]/;

/** Reports what `expect.body` asks of a message that no message of this type could have. */
export function checkExpectedMessage(node: Node, type: DescMessage, context: LoadContext): void {
  if (node.kind !== 'map' || hasCustomJson(type)) return;
  for (const [name, { key, value }] of node.entries) {
    if (IS_NOT_PLAIN.test(name)) continue;
    const field = type.fields.find(({ jsonName }) => jsonName === name);
    if (!field) {
      context.report('unknown-key', describeUnknownField(name, type), key.span);
      continue;
    }
    for (const item of listItems(value, field)) checkExpectedItem(item, field, context);
  }
}

function describeUnknownField(name: string, { fields, typeName }: DescMessage): string {
  const field = fields.find((other) => other.name === name);
  if (field) return `a response has the JSON names of its fields; write "${field.jsonName}"`;
  return `${typeName} has no field "${name}"${suggestName(
    name,
    fields.map(({ jsonName }) => jsonName),
  )}`;
}

function listItems(node: Node, { fieldKind }: DescField): Node[] {
  if (fieldKind === 'list') return toItems(node);
  if (fieldKind !== 'map') return [node];
  return node.kind === 'map' ? Array.from(node.entries.values(), ({ value }) => value) : [];
}

function checkExpectedItem(node: Node, field: DescField, context: LoadContext): void {
  if (node.kind !== 'scalar') {
    if (field.message) checkExpectedMessage(node, field.message, context);
    return;
  }
  const { value, span } = node;
  if (isNumber(value) && isLong(field.message ? findWrappedScalar(field.message) : field.scalar)) {
    const message = `${field.jsonName} is a 64-bit integer, which a response has as text; write '${node.snippet.text}' in quotes`;
    context.report('invalid-value', message, span);
  }
  if (!field.enum || typeof value !== 'string' || IS_NOT_PLAIN.test(value)) return;
  const names = field.enum.values.map(({ name }) => name);
  if (names.includes(value)) return;
  context.report(
    'invalid-value',
    `${field.enum.typeName} has no value "${value}"${suggestName(value, names)}`,
    span,
  );
}
