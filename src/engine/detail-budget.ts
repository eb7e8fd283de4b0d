/** About this many characters of headers and bodies are kept for passed steps, and as many again for failed ones. */
const ALLOWANCE = 8 * 1024 * 1024;

/** Keeps the results of a very large run small enough to hold in memory and to open. */
export class DetailBudget {
  private readonly spent = { passed: 0, failed: 0 };

  /** Whether a step with this much detail may keep it. */
  take(size: number, hasFailed: boolean): boolean {
    return (this.spent[hasFailed ? 'failed' : 'passed'] += size) <= ALLOWANCE;
  }
}
