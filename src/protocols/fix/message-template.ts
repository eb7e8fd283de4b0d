import type { LoadContext } from '../../fields/context.js';
import { catchAndReport } from '../../fields/field.js';
import { createScalarNode, isEmpty, toItems, type Node } from '../../fields/node.js';
import { readTemplatedValue, type TemplatedValue } from '../../fields/templated.js';
import { withSpan } from '../../language/errors.js';
import type { Scope } from '../../language/evaluation/scope.js';
import { isMap, isNumber, type Value } from '../../language/value.js';
import { SEPARATOR, separatorError, withDataLengths } from './codec.js';
import type { Dictionary } from './dictionary.js';
import { TAG } from './tags.js';
import {
  checkTagIsFree,
  missingTypeError,
  toWireFields,
  toWrittenFields,
  type MessageRole,
  type WrittenField,
} from './written-fields.js';

/** The value of `send`, `receive` or `logon`. Its names are resolved once there is a dictionary. */
export class MessageTemplate {
  private constructor(
    private readonly node: Node,
    private readonly role: MessageRole,
    private readonly value: TemplatedValue,
  ) {}

  static async read(node: Node, role: MessageRole, context: LoadContext): Promise<MessageTemplate> {
    return new MessageTemplate(node, role, await readTemplatedValue(spellNumbers(node), context));
  }

  /** Reports what is wrong whatever the templates give. */
  async check(dictionary: Dictionary, context: LoadContext): Promise<void> {
    const { node, role, value } = this;
    if (role !== 'send' && isEmpty(node)) return;
    const tags = await this.checkKeys(node, dictionary, context);
    if (tags.includes(undefined)) {
      if (node.kind !== 'scalar') return;
    } else if (role === 'send' && !tags.includes(TAG.MsgType)) {
      const { code, message } = missingTypeError();
      return context.report(code, message, node.span);
    }
    const { constant } = value;
    if (constant === undefined) return;
    await catchAndReport(context, node, () => this.convert(constant, dictionary));
  }

  async render(scope: Scope, dictionary: Dictionary): Promise<WrittenField[]> {
    try {
      return this.convert(await this.value.render(scope), dictionary);
    } catch (error) {
      throw withSpan(error, this.node.span);
    }
  }

  private convert(message: Value, dictionary: Dictionary): WrittenField[] {
    if (message === null && this.role === 'logon') return [];
    let fields = toWrittenFields(message, dictionary);
    if (this.role === 'logon' && isMap(message)) {
      // A task's `554` replaces the `Password` of the defaults.
      fields = [...new Map(fields.map((field) => [field.tag, field])).values()];
    }
    if (this.role === 'receive') return fields;
    const wireFields = withDataLengths(toWireFields(fields), dictionary.lengthTags);
    for (const { tag } of wireFields) checkTagIsFree(tag, this.role);
    const types = wireFields.filter(({ tag }) => tag === TAG.MsgType);
    if (this.role === 'send' && types.length !== 1) throw missingTypeError();
    return fields;
  }

  /** Returns the tags at any depth, with undefined for one that is wrong or not yet known. */
  private async checkKeys(
    node: Node,
    dictionary: Dictionary,
    context: LoadContext,
  ): Promise<(number | undefined)[]> {
    const tags: (number | undefined)[] = [];
    for (const map of toItems(node)) {
      if (map.kind !== 'map') {
        tags.push(undefined);
        continue;
      }
      for (const [name, { key, value }] of map.entries) {
        const check = (): number => this.checkField(name, value, dictionary);
        tags.push(name.includes('{') ? undefined : await catchAndReport(context, key, check));
        for (const entry of toItems(value).filter(({ kind }) => kind === 'map')) {
          tags.push(...(await this.checkKeys(entry, dictionary, context)));
        }
      }
    }
    return tags;
  }

  private checkField(name: string, value: Node, dictionary: Dictionary): number {
    const tag = dictionary.resolveTag(name);
    checkTagIsFree(tag, this.role);
    const text = value.kind === 'scalar' ? value.snippet.text : '';
    if (text.includes(SEPARATOR) && !text.includes('{') && !dictionary.lengthTags.has(tag)) {
      throw separatorError(tag);
    }
    return tag;
  }
}

/** `007` and `10.50` go out as they are written. */
function spellNumbers(node: Node): Node {
  if (node.kind === 'list') return { ...node, items: node.items.map(spellNumbers) };
  if (node.kind === 'map') {
    const entries = Array.from(
      node.entries,
      ([name, { key, value }]) => [name, { key, value: spellNumbers(value) }] as const,
    );
    return { ...node, entries: new Map(entries) };
  }
  const isWrittenNumber = node.kind === 'scalar' && isNumber(node.value);
  return isWrittenNumber ? createScalarNode(node.snippet.text, node.span) : node;
}
