import type { Extensions } from '../../fields/context.js';
import type { Warning } from '../../language/errors.js';
import { getOwn, isMap, type Value } from '../../language/value.js';
import type { AllowUnknown, ApplyRule, CerberusSchema, RuleSet } from './model.js';
import {
  createEntriesRule,
  createItemsRule,
  createLogicalRule,
  createSchemaRule,
  isLogicalRule,
} from './nested-rules.js';
import { RulesError, type RuleNode } from './rule-node.js';
import { createEscapeRule, findIneffectiveRules } from './rule-types.js';
import { compileTypeRule } from './type-rule.js';
import { explainUnknownRule } from './unknown-rule.js';
import { addViolation } from './validate-document.js';
import { compileValueRule, readFieldNames } from './value-rules.js';

const RULE_ALIASES: Record<string, string> = { keyschema: 'keysrules', valueschema: 'valuesrules' };
const RUN_ON_NULL = ['dependencies', 'excludes'];
const SKIPPED_WHEN_EMPTY = ['allowed', 'forbidden', 'items', 'minlength', 'maxlength', 'regex'];

interface CompiledSchemaRule {
  apply: ApplyRule;
  errors: readonly RulesError[];
  warnings: readonly Warning[];
}

/** Turns the user's rules into functions, and collects every mistake in them. */
export class RulesCompiler {
  readonly errors: RulesError[] = [];
  readonly warnings = new Set<Warning>();

  constructor(
    private readonly extensions: Extensions,
    /** A `schema` rule may be compiled two ways, which uncached would multiply at every level. */
    private readonly schemaRuleCache = new Map<Value, CompiledSchemaRule>(),
  ) {}

  /** Runs `action`, and keeps its error so that compiling can go on. */
  collectErrors(action: () => void): void {
    try {
      action();
    } catch (error) {
      if (!(error instanceof RulesError)) throw error;
      this.errors.push(error);
    }
  }

  compileSchema(node: RuleNode): CerberusSchema {
    const fields = new Map<string, RuleSet>();
    this.collectErrors(() => {
      for (const [name, rules] of node.asEntries('a map from field names to their rules')) {
        fields.set(name, this.compileRuleSet(rules));
      }
    });
    return { getSpan: node.getSpan, fields };
  }

  compileAllowUnknown(node: RuleNode): AllowUnknown {
    if (isMap(node.value)) return this.compileRuleSet(node);
    if (typeof node.value !== 'boolean') throw node.expected('true, false or a map of rules');
    return node.value;
  }

  private compileRuleSet(node: RuleNode, inheritedType?: Value): RuleSet {
    const rules: RuleSet = { getSpan: node.getSpan, otherRules: [] };
    this.collectErrors(() => {
      const entries = node.asEntries('a map of rules such as {type: string}');
      const type = entries.find(([key]) => key === 'type')?.[1].value ?? inheritedType;
      for (const [key, constraint] of entries) {
        const name = getOwn(RULE_ALIASES, key) ?? key.replaceAll(' ', '_');
        this.collectErrors(() => this.addRule(rules, name, constraint, type));
      }
      const escapeRule = type === undefined && createEscapeRule(entries);
      if (escapeRule) rules.otherRules.push(escapeRule);
      for (const warning of findIneffectiveRules(entries, type, this.extensions.types)) {
        this.warnings.add(warning);
      }
    });
    return rules;
  }

  private addRule(rules: RuleSet, name: string, constraint: RuleNode, type?: Value): void {
    switch (name) {
      case 'meta':
        return;
      case 'type':
        rules.type = compileTypeRule(constraint, this.extensions.types);
        return;
      case 'nullable':
      case 'required':
        rules[name] = constraint.asBoolean();
        return;
      case 'require_all':
        rules.requireAll = constraint.asBoolean();
        return;
      case 'allow_unknown':
        rules.allowUnknown = this.compileAllowUnknown(constraint);
        return;
      case 'empty':
        rules.empty = { allowed: constraint.asBoolean(), getSpan: constraint.getSpan };
        return;
    }
    const apply =
      compileValueRule(name, constraint, type) ??
      this.compileNestedRule(name, constraint, type) ??
      this.compilePluginRule(name, constraint);
    if (name === 'excludes') rules.excludes = readFieldNames(constraint);
    rules.otherRules.push({
      apply,
      skipsNull: !RUN_ON_NULL.includes(name),
      skipsEmpty: SKIPPED_WHEN_EMPTY.includes(name),
    });
  }

  private compileNestedRule(
    name: string,
    constraint: RuleNode,
    type?: Value,
  ): ApplyRule | undefined {
    if (name === 'schema') return this.compileSchemaRule(constraint, type);
    if (name === 'keysrules' || name === 'valuesrules') {
      return createEntriesRule(name, this.compileRuleSet(constraint));
    }
    if (name === 'items') {
      const itemRules = constraint
        .asList('a list of rules, one for each position (for all items, use schema)')
        .map((item) => this.compileRuleSet(item));
      return createItemsRule(itemRules, constraint.getSpan);
    }
    // `anyof_type: [a, b]` is short for `anyof: [{type: a}, {type: b}]`.
    const [, logicalName = name, innerRule] = /^([a-z]+)_(.+)$/.exec(name) ?? [];
    if (!isLogicalRule(logicalName)) return undefined;
    const definitions = constraint.asList('a list of definitions').map((item) => {
      const expanded = innerRule === undefined ? item : item.withValue({ [innerRule]: item.value });
      return this.compileRuleSet(expanded, type);
    });
    if (definitions.length === 0) throw constraint.expected('at least one definition');
    return createLogicalRule(logicalName, definitions, constraint.getSpan);
  }

  private compileSchemaRule(constraint: RuleNode, type?: Value): ApplyRule {
    let compiled = this.schemaRuleCache.get(constraint.value);
    if (!compiled) {
      compiled = this.compileForMapOrItems(constraint, [type].flat());
      this.schemaRuleCache.set(constraint.value, compiled);
    }
    for (const error of compiled.errors) this.errors.push(error);
    for (const warning of compiled.warnings) this.warnings.add(warning);
    return compiled.apply;
  }

  /** The type says whether `schema` is for a map or for items. If not, whichever is valid applies. */
  private compileForMapOrItems(
    constraint: RuleNode,
    types: readonly unknown[],
  ): CompiledSchemaRule {
    const hasOnlyMaps = constraint.asEntries('a map').every(([, { value }]) => isMap(value));
    const isAmbiguous = types.includes('dict') === types.includes('list');
    const mayBeForMap = isAmbiguous ? hasOnlyMaps : types.includes('dict');
    const mayBeForItems = isAmbiguous || !mayBeForMap;

    const mapCompiler = new RulesCompiler(this.extensions, this.schemaRuleCache);
    const itemCompiler = new RulesCompiler(this.extensions, this.schemaRuleCache);
    const mapSchema = mayBeForMap
      ? mapCompiler.keepIfValid(mapCompiler.compileSchema(constraint))
      : undefined;
    const itemRules = mayBeForItems
      ? itemCompiler.keepIfValid(itemCompiler.compileRuleSet(constraint))
      : undefined;

    const apply = createSchemaRule(mapSchema, itemRules, constraint.getSpan);
    const warnings = [...(mapSchema ? mapCompiler : itemCompiler).warnings];
    if (mapSchema || itemRules) return { apply, errors: [], warnings };
    return { apply, errors: mayBeForMap ? mapCompiler.errors : itemCompiler.errors, warnings };
  }

  private keepIfValid<T>(compiled: T): T | undefined {
    return this.errors.length === 0 ? compiled : undefined;
  }

  private compilePluginRule(name: string, constraint: RuleNode): ApplyRule {
    const { rules } = this.extensions;
    const rule = rules.get(name);
    if (!rule) throw constraint.error(explainUnknownRule(name, constraint.value, rules.keys()));
    return (field) => {
      const message = field.settings.runPluginRule({ rule, args: [constraint.value, field.value] });
      if (message !== undefined) addViolation(field, constraint.getSpan, message);
    };
  }
}
