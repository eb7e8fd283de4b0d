import templates from '#templates/markdown';
import type { Results } from '../../results/model.js';
import { renderTemplate } from '../templating.js';
import { code, link, prose } from './escape.js';
import { faultGroups, faultsView, type LinkTo } from './faults.js';
import { factsOf, verdictOf } from './headline.js';
import { listsOf } from './lists.js';
import { STAGES } from './stages.js';

export interface MarkdownOptions {
  /** In bytes. */
  limit?: number;
  /** What tells this report from others beside it. */
  label?: string;
  /** Short remarks, put beside the figures. */
  notes?: string[];
  linkTo?: LinkTo;
  /** The links of the last line. */
  footer?: { text: string; url: string }[];
}

// Just under what a job summary may hold, as that is where `summary.md` often goes.
const DEFAULT_LIMIT = 1_000_000;
const MAX_GATES = 5;

export function render(results: Results, options: MarkdownOptions = {}): string {
  const { limit = DEFAULT_LIMIT, label, notes = [], linkTo = () => undefined, footer = [] } = options;
  const groups = faultGroups(results);
  const lists = listsOf(results, linkTo);
  const always = {
    verdict: verdictOf(results),
    label,
    facts: [...factsOf(results), ...notes.map(prose)].join(' · '),
    gates: results.gates.filter(({ passed }) => !passed).slice(0, MAX_GATES),
    footer: footer.map(({ text, url }) => link(prose(text), url)).join(' · '),
  };
  let text = '';
  for (const stage of STAGES) {
    const view = {
      ...always,
      groups: faultsView(groups, stage, linkTo),
      lists: lists.map(({ title, open, length, first }) => {
        return { title, open, entries: first(stage.entries), omitted: Math.max(length - stage.entries, 0) };
      }),
    };
    text = renderTemplate(templates, 'report', view, { code, prose });
    if (Buffer.byteLength(text) <= limit) break;
  }
  return text;
}
