import type { LoadContext } from '../../fields/context.js';
import { isCustomKey } from '../../fields/spelling.js';
import { spanAt, toValue, type Node } from '../../fields/node.js';
import { UserError } from '../../language/errors.js';
import { describeValue, pluralize } from '../../language/preview.js';
import { didYouMean } from '../../language/suggest.js';
import type { Verify } from '../check.js';
import { AbsentFieldFinder } from './absent-fields.js';
import { RulesCompiler } from './compiler.js';
import { toFindings } from './findings.js';
import type { AllowUnknown } from './model.js';
import { RuleNode } from './rule-node.js';
import { validateBody } from './validate-body.js';

const OPTION_NAMES = ['require_all', 'allow_unknown', 'allow_empty'];
const EMPTY_LIST_MESSAGE =
  'the body is an empty list, so no rule was checked; if it may be, set allow_empty in rules_options';

interface RulesOptions {
  requireAll: boolean;
  allowUnknown: AllowUnknown;
  allowEmpty: boolean;
}

export async function readRulesCheck(
  node: Node,
  optionsNode: Node | undefined,
  context: LoadContext,
): Promise<Verify> {
  const { span } = node;
  const compiler = new RulesCompiler(context.extensions);
  const schema = compiler.compileSchema(await loadRules(node, context));
  reportProblems(compiler, context);
  // Mistakes in the options are reported when their own key is read.
  const options = compileOptions(optionsNode, new RulesCompiler(context.extensions));

  return async ({ response: { body } }, { warn, tracer }) => {
    const { value } = body;
    if (body.kind !== 'json') {
      const found = body.size === 0 ? 'no body' : describeValue(value);
      throw new UserError('evaluation', `rules need a JSON body, found ${found}`, span);
    }
    if (Array.isArray(value) && value.length === 0 && !options.allowEmpty) {
      return [{ passed: false, message: EMPTY_LIST_MESSAGE, span }];
    }
    const absentFields = new AbsentFieldFinder();
    const { noteMap } = absentFields;
    const violations = await validateBody(value, schema, { ...options, warn, noteMap }, tracer);
    if (violations.length > 0) return toFindings(violations, span);
    for (const warning of absentFields.listWarnings()) warn(warning);
    const suffix = Array.isArray(value) ? ` for ${pluralize(value.length, 'item')}` : '';
    return [{ passed: true, message: `the rules hold${suffix}`, span }];
  };
}

export function readRulesOptions(node: Node, context: LoadContext): RulesOptions {
  const compiler = new RulesCompiler(context.extensions);
  const options = compileOptions(node, compiler);
  reportProblems(compiler, context);
  return options;
}

async function loadRules(node: Node, context: LoadContext): Promise<RuleNode> {
  if (node.kind !== 'scalar' || typeof node.value !== 'string') return toRuleNode(node);
  const file = await context.readData(node.snippet.text, node.span);
  return new RuleNode(file.value, file.spanAt);
}

function toRuleNode(node: Node): RuleNode {
  return new RuleNode(toValue(node), (path) => spanAt(node, path));
}

function compileOptions(node: Node | undefined, compiler: RulesCompiler): RulesOptions {
  const options: RulesOptions = { requireAll: false, allowUnknown: false, allowEmpty: false };
  if (!node) return options;
  const optionList = OPTION_NAMES.join(', ');

  function setOption(name: string, option: RuleNode): void {
    if (name === 'require_all') {
      options.requireAll = option.asBoolean();
    } else if (name === 'allow_unknown') {
      options.allowUnknown = compiler.compileAllowUnknown(option);
    } else if (name === 'allow_empty') {
      options.allowEmpty = option.asBoolean();
    } else if (!isCustomKey(name)) {
      const hint = didYouMean(name, OPTION_NAMES) || `; the options are ${optionList}`;
      throw option.error(`unknown option "${name}"${hint}`);
    }
  }

  compiler.collectErrors(() => {
    for (const [name, option] of toRuleNode(node).asEntries(`a map with ${optionList}`)) {
      compiler.collectErrors(() => setOption(name, option));
    }
  });
  return options;
}

function reportProblems({ errors, warnings }: RulesCompiler, context: LoadContext): void {
  for (const { code, message, getSpan } of errors) context.report(code, message, getSpan());
  if (errors.length > 0) return;
  for (const { code, message, span } of warnings) context.warn(code, message, span);
}
