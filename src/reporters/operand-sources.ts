import { groupBy } from '../results/grouping.js';
import type { CheckResult, OperandSource } from '../results/model.js';

const MAX_REQUESTS = 8;

/** A request, with all the operands of a step that came from it. Not yet escaped. */
export interface SourceText {
  source: OperandSource;
  /** `order.body.id comes from order(7)` */
  title: string;
  /** `GET http://localhost:3000/orders/7 → 200` */
  exchange: string;
}

export function describeSources(checks: readonly CheckResult[]): {
  requests: SourceText[];
  hasMore: boolean;
} {
  const sources = checks.flatMap((check) => check.sources ?? []);
  const groups = [...groupBy(sources, ({ test, step }) => `${step} ${test}`).values()];
  const requests = groups.slice(0, MAX_REQUESTS).map((group) => {
    const [source] = group;
    const { label, method, url, status = 'no status' } = source;
    const operands = [...new Set(group.map(({ operand }) => operand))];
    const verb = operands.length === 1 ? 'comes' : 'come';
    const title = `${operands.join(', ')} ${verb} from ${label}`;
    return { source, title, exchange: `${method} ${url} → ${status}` };
  });
  const hasMore = groups.length > MAX_REQUESTS || checks.some((check) => check.hasMoreSources);
  return { requests, hasMore };
}

export function formatSourceLines(checks: readonly CheckResult[]): string[] {
  const { requests, hasMore } = describeSources(checks);
  const lines = requests.flatMap(({ source, title, exchange }) => [
    `${title}:`,
    `  ${exchange}`,
    ...(source.curl ? [`  ${source.curl}`] : []),
  ]);
  return hasMore ? [...lines, 'and from more requests'] : lines;
}
