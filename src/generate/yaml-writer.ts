import { Document, isScalar, Scalar, visit, YAMLSeq, type ScalarTag, type YAMLMap } from 'yaml';
import { entriesInOrder } from '../language/key-order.js';
import { isDecimal } from '../language/numbers/decimal.js';
import { isMap, type Value, type ValueMap } from '../language/value.js';

export interface GeneratedTask {
  /** Written above the task. */
  comment?: string;
  keys: ValueMap;
  /** Key → what is written above it. */
  keyComments?: Record<string, string | undefined>;
}

const MAX_FLOW_LENGTH = 70;
/** What a file cannot hold as it is, or what an editor would show as something else. */
const UNPRINTABLE =
  /[\0-\x08\x0b-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufeff\ufffe\uffff]|\p{Surrogate}/gu;
/** The yaml package does not always read such text back from a block. */
const UNFIT_FOR_BLOCK = /^\s+\n|^[ \t][^]*\n|^\n|\n[ \t]+$|\n\n$/;

const decimalTag: ScalarTag = {
  tag: 'tag:yaml.org,2002:float',
  default: true,
  identify: isDecimal,
  resolve: (text) => text,
  stringify: ({ value }) => (isDecimal(value) ? value.json : String(value)),
};

const OPTIONS = { aliasDuplicateObjects: false, customTags: [decimalTag] };

/**
 * Formats a pipeline file as a person would write it: a blank line between tasks, and a short list
 * or map on one line.
 */
export function formatPipelineYaml(
  topLevelKeys: ValueMap,
  tasks: readonly GeneratedTask[],
): string {
  const document = new Document(toOrdered(topLevelKeys), OPTIONS);
  const taskList = new YAMLSeq<YAMLMap>();
  for (const [index, { comment, keys, keyComments = {} }] of tasks.entries()) {
    const node = document.createNode(toOrdered(keys), OPTIONS) as YAMLMap;
    node.spaceBefore = index > 0;
    node.commentBefore = formatComment(comment);
    for (const { key } of node.items) {
      if (isScalar(key)) key.commentBefore = formatComment(keyComments[String(key.value)]);
    }
    taskList.add(node);
  }
  if (tasks.length > 0 || !('includes' in topLevelKeys)) {
    const key = document.createNode('tasks');
    key.spaceBefore = Object.keys(topLevelKeys).length > 0;
    document.set(key, taskList);
  }

  const taskNodes = new Set(taskList.items);
  visit(document, {
    Seq(_, node) {
      node.flow = fitsOnOneLine(node.items);
    },
    Map(_, node) {
      const isBlock = taskNodes.has(node) || node === document.contents;
      node.flow = !isBlock && fitsOnOneLine(node.items.flatMap(({ key, value }) => [key, value]));
    },
  });
  return formatDocument(document);
}

/** Top-level keys of a configuration, with a blank line between them. */
export function formatSettingsYaml(settings: ValueMap): string {
  const sections = Object.entries(settings).map(([key, value]) =>
    formatDocument(new Document(toOrdered({ [key]: value }), OPTIONS)),
  );
  return sections.join('\n');
}

function formatDocument(document: Document): string {
  visit(document, {
    Scalar(role, node) {
      if (typeof node.value !== 'string') return;
      // Unquoted, the key `<<` would merge its value into the map.
      const isOddKey = role === 'key' && (node.value === '<<' || node.value.includes('\n'));
      const isOddText = node.value.search(UNPRINTABLE) >= 0 || UNFIT_FOR_BLOCK.test(node.value);
      if (isOddKey || isOddText) node.type = Scalar.QUOTE_DOUBLE;
    },
  });
  const yaml = document.toString({
    lineWidth: 0,
    flowCollectionPadding: false,
    doubleQuotedAsJSON: true,
  });
  // By now these are only in double quotes and in comments.
  return yaml.replace(
    UNPRINTABLE,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A Map keeps keys such as `2` in their place. */
function toOrdered(value: Value): unknown {
  if (Array.isArray(value)) return value.map(toOrdered);
  if (isDecimal(value)) return new Scalar(value);
  if (!isMap(value)) return value;
  return new Map(entriesInOrder(value).map(([key, item]) => [key, toOrdered(item)]));
}

function formatComment(text: string | undefined): string | undefined {
  return text
    ?.split(/\r\n?|\n/)
    .map((line) => ` ${line.trimEnd()}`)
    .join('\n');
}

function fitsOnOneLine(children: unknown[]): boolean {
  if (!children.every(isScalar)) return false;
  const line = children.map(({ value }) => String(value)).join(', ');
  const hasNewlineOrTemplate = /\n|\{[{%]/.test(line);
  return line.length <= MAX_FLOW_LENGTH && !hasNewlineOrTemplate;
}
