import { pluralize } from '../../language/preview.js';
import { isUnmeasuredGate } from '../../results/blind-spots/score.js';
import {
  countChanges,
  groupBreakingChanges,
  groupUncompared,
} from '../../results/comparison/change-groups.js';
import { describeCoverageWithErrors } from '../../results/coverage.js';
import type { Gate, Results } from '../../results/model.js';
import { isUncheckedGate } from '../../results/unchecked-gate.js';
import { countProblems } from '../../results/warnings.js';
import { describeBlindSpots } from '../blind-spots.js';
import { describeEdgeCases, describeFindings } from '../edge-cases.js';
import { formatDuration } from '../failures.js';
import { describeWarnings } from '../warnings.js';
import { escapeProse } from './escape.js';

const GATE_FAILURE_REASONS = {
  coverage: 'coverage is too low',
  'breaking-changes': 'the API has breaking changes',
  'blind-spots': 'too few fields are checked',
};

const COUNTED_STATES = ['failed', 'passed', 'flaky', 'skipped'] as const;

export function formatHeadline({
  conclusion,
  totals,
  problems,
  gates,
  comparison,
}: Results): string {
  const warnings = describeWarnings(problems);
  const warningNote = warnings ? `, with ${warnings}` : '';
  if (conclusion === 'interrupted') return `⏹️ The API tests were interrupted${warningNote}`;

  const passed = `${pluralize(totals.passed, 'API test')} passed`;
  if (conclusion === 'passed') {
    const breakingCount = comparison ? groupBreakingChanges(comparison).length : 0;
    if (breakingCount === 0) {
      const gap = describeGateGap(gates, comparison);
      return gap ? `⚠️ ${passed}, but ${gap}${warningNote}` : `✅ ${passed}${warningNote}`;
    }
    const andWarnings = warnings ? ` and ${warnings}` : '';
    return `⚠️ ${passed}, with ${pluralize(breakingCount, 'breaking change')}${andWarnings}`;
  }

  if (totals.failed > 0) {
    return `❌ ${totals.failed} of ${pluralize(totals.total, 'API test')} failed${warningNote}`;
  }

  const { errors, findings, strictWarnings } = countProblems(problems);
  if (errors > 0) {
    const outcome = totals.passed > 0 ? 'are incomplete' : 'did not run';
    return `❌ The API tests ${outcome}: ${pluralize(errors, 'error')}${warningNote}`;
  }

  const reasons = new Set(gates.filter((gate) => !gate.passed).map(describeFailedGate));
  if (findings > 0) reasons.add(describeFindings(findings));
  if (strictWarnings > 0) reasons.add(`the run failed because of ${warnings}`);
  return `❌ ${passed}, but ${[...reasons].join(' and ')}${strictWarnings > 0 ? '' : warningNote}`;
}

/** What a gate that passed did not look at. */
function describeGateGap(gates: Gate[], comparison: Results['comparison']): string | undefined {
  if (gates.some(isUncheckedGate)) return 'breaking changes were not checked';
  const isGated = gates.some(({ name }) => name === 'breaking-changes');
  const hasGap = comparison?.uncompared?.some(({ reason }) => reason === 'baseline-failed');
  return isGated && hasGap ? 'not all were checked for breaking changes' : undefined;
}

function describeFailedGate(gate: Gate): string {
  if (isUncheckedGate(gate)) return 'breaking changes could not be checked';
  if (isUnmeasuredGate(gate)) return 'blind spots could not be measured';
  return GATE_FAILURE_REASONS[gate.name];
}

/** The figures under the headline. */
export function formatFacts(results: Results): string[] {
  const { totals, duration, shard, coverage, edgeCases, comparison, gates } = results;
  const facts: string[] = [];
  const states = COUNTED_STATES.filter((state) => totals[state] > 0);
  const counts = states.map((state) => pluralize(totals[state], state, state));
  if (counts.length > 0) facts.push(`${counts.join(', ')} in ${formatDuration(duration)}`);
  if (shard) facts.push(`shard ${shard.index} of ${shard.count}`);
  if (coverage) facts.push(`coverage ${describeCoverageWithErrors(coverage)}`);
  if (edgeCases) facts.push(`edge cases: ${describeEdgeCases(edgeCases)}`);
  if (results.blindSpots) facts.push(escapeProse(describeBlindSpots(results.blindSpots)));
  if (comparison) {
    const gaps = groupUncompared(comparison).map(({ summary }) => summary);
    const isUnchanged =
      countChanges(comparison) + gaps.length === 0 && !gates.some(isUncheckedGate);
    const relation = isUnchanged ? 'no change of shape against' : 'compared with';
    facts.push(`${relation} ${escapeProse(comparison.baseline)}`, ...gaps);
  }
  const skippedGate = gates.find((gate) => gate.passed && isUncheckedGate(gate));
  if (skippedGate) facts.push(escapeProse(skippedGate.message));
  return facts;
}
