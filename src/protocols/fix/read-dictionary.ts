import type { XmlElement } from 'libxml2-wasm';
import { UserError } from '../../language/errors.js';
import type { Source } from '../../language/source.js';
import { InvalidXmlError, parseXml } from '../../language/xml/document.js';
import { libxml2 } from '../../language/xml/libxml2.js';
import { TAG_PATTERN } from './codec.js';
import { Dictionary, type Layout } from './dictionary.js';

/** A `<field>`, `<group>` or `<component>` inside a message. */
interface Member {
  kind: string;
  name: string;
  members: Member[];
  file: string;
}

interface Definitions {
  header: Member[];
  messages: Map<string, Member[]>;
  components: Map<string, Member[]>;
  dataFields: Map<string, number>;
}

const invalidDictionaryError = (file: string, problem: string): UserError =>
  new UserError('invalid-data', `${file} is not a QuickFIX dictionary: ${problem}`);

/** Reads files in QuickFIX's format as one, such as FIXT11.xml and FIX50SP2.xml. */
export function readDictionary(sources: readonly Source[]): Dictionary {
  const dictionary = new Dictionary();
  const definitions: Definitions = {
    header: [],
    messages: new Map(),
    components: new Map(),
    dataFields: new Map(),
  };
  for (const source of sources) readFile(source, dictionary, definitions);
  const { header, messages, components, dataFields } = definitions;

  for (const [name, tag] of dataFields) {
    const lengthTag = dictionary.tags.get(`${name}Len`) ?? dictionary.tags.get(`${name}Length`);
    if (!dictionary.lengthTags.has(tag)) dictionary.lengthTags.set(tag, lengthTag ?? tag - 1);
  }
  const checked = new Set<Member[]>();
  for (const members of [header, ...messages.values()]) {
    checkMembers(members, dictionary, components, checked, []);
  }
  addHeaderTags(buildLayout(header, dictionary, components), dictionary);
  for (const [type, members] of messages) {
    let layout: Layout | undefined;
    const build = (): Layout => buildLayout([...header, ...members], dictionary, components);
    dictionary.layouts.set(type, () => (layout ??= build()));
  }
  return dictionary;
}

function readFile({ name: file, text }: Source, dictionary: Dictionary, into: Definitions): void {
  let document;
  try {
    document = parseXml(text);
  } catch (error) {
    if (!(error instanceof InvalidXmlError)) throw error;
    throw invalidDictionaryError(file, `line ${error.line}: ${error.reason}`);
  }
  try {
    const select = (path: string): XmlElement[] => document.find(path).filter(isElement);
    const fields = select('/fix/fields/field');
    if (fields.length === 0) throw invalidDictionaryError(file, 'it has no <fix> with <fields>');
    for (const field of fields) {
      const name = getAttribute(field, 'name');
      const number = getAttribute(field, 'number');
      if (name === '' || !TAG_PATTERN.test(number)) {
        throw invalidDictionaryError(file, `line ${field.line}: a field needs a name and a number`);
      }
      dictionary.tags.set(name, Number(number));
      dictionary.names.set(Number(number), name);
      if (getAttribute(field, 'type').endsWith('DATA')) into.dataFields.set(name, Number(number));
    }
    for (const header of select('/fix/header')) into.header.push(...readMembers(header, file));
    for (const message of select('/fix/messages/message')) {
      into.messages.set(getAttribute(message, 'msgtype'), readMembers(message, file));
    }
    for (const component of select('/fix/components/component')) {
      into.components.set(getAttribute(component, 'name'), readMembers(component, file));
    }
  } finally {
    document.dispose();
  }
}

const isElement = (node: unknown): node is XmlElement => node instanceof libxml2.XmlElement;

const getAttribute = (element: XmlElement, name: string): string => element.attr(name)?.value ?? '';

function readMembers(parent: XmlElement, file: string): Member[] {
  const members: Member[] = [];
  for (let child = parent.firstChild; child; child = child.next) {
    if (!isElement(child) || !['field', 'group', 'component'].includes(child.name)) continue;
    const name = getAttribute(child, 'name');
    members.push({ kind: child.name, name, members: readMembers(child, file), file });
  }
  return members;
}

/** `path` has the components that these members are inside. */
function checkMembers(
  members: Member[],
  dictionary: Dictionary,
  components: Definitions['components'],
  checked: Set<Member[]>,
  path: readonly string[],
): void {
  if (checked.has(members)) return;
  for (const { kind, name, file, members: children } of members) {
    const isComponent = kind === 'component';
    if (!(isComponent ? components : dictionary.tags).has(name)) {
      throw invalidDictionaryError(file, `the ${kind} "${name}" is used but not defined`);
    }
    if (isComponent && path.includes(name)) {
      throw invalidDictionaryError(file, `the component "${name}" contains itself`);
    }
    const inner = isComponent ? (components.get(name) ?? []) : children;
    checkMembers(inner, dictionary, components, checked, isComponent ? [...path, name] : path);
  }
  checked.add(members);
}

function buildLayout(
  members: readonly Member[],
  dictionary: Dictionary,
  components: Definitions['components'],
  layout = new Map<number, Layout | undefined>(),
): Layout {
  for (const { kind, name, members: children } of members) {
    if (kind === 'component') {
      buildLayout(components.get(name) ?? [], dictionary, components, layout);
    } else {
      const group = kind === 'group' ? buildLayout(children, dictionary, components) : undefined;
      layout.set(dictionary.resolveTag(name), group);
    }
  }
  return layout;
}

function addHeaderTags(layout: Layout, dictionary: Dictionary): void {
  for (const [tag, group] of layout) {
    dictionary.headerTags.add(tag);
    if (group) addHeaderTags(group, dictionary);
  }
}
