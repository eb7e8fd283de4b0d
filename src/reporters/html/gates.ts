import type { Gate, Results } from '../../results/model.js';

interface ViewGates {
  items: Gate[];
  hasFailed: boolean;
}

/** Each gate is explained in the view that has its figures. `other` are those without such a view. */
export function groupGatesByView(results: Results): Record<string, ViewGates> {
  const { gates, coverage, comparison, blindSpots } = results;
  const hasView = {
    coverage: coverage !== undefined,
    'breaking-changes': comparison !== undefined,
    'blind-spots': blindSpots !== undefined,
  };

  function select(isSelected: (gate: Gate) => boolean): ViewGates {
    const items = gates.filter(isSelected);
    return { items, hasFailed: items.some((gate) => !gate.passed) };
  }

  return {
    coverage: select(({ name }) => name === 'coverage'),
    changes: select(({ name }) => name === 'breaking-changes'),
    blindSpots: select(({ name }) => name === 'blind-spots'),
    other: select(({ name }) => !hasView[name]),
  };
}

/** `the coverage and blind-spots gates failed` */
export function describeFailedGates(gates: readonly Gate[]): string | undefined {
  const names = [...new Set(gates.filter((gate) => !gate.passed).map((gate) => gate.name))];
  const last = names.pop();
  if (last === undefined) return undefined;
  if (names.length === 0) return `the ${last} gate failed`;
  return `the ${names.join(', ')} and ${last} gates failed`;
}
