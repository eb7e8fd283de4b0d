import type { LearningPlan } from '../../generate/learn/plan.js';
import { pluralize } from '../../language/preview.js';
import { locate } from '../../language/source.js';
import { countFields } from '../../results/blind-spots/score.js';
import type { BlindSpots } from '../../results/model.js';
import { displayPath } from '../../suite/files/paths.js';
import type { Task } from '../../suite/model.js';

function formatTask({ id, span }: Task): string {
  const { file, line } = locate(span);
  return `${id} (${file}:${line})`;
}

/** What was written and what was not, with the score last. Lines are those before the edit. */
export function summarizeLearning(
  { learned, manual, skipped, edits }: LearningPlan,
  blindSpots: BlindSpots | undefined,
  { cwd, isDryRun }: { cwd: string; isDryRun: boolean },
): string[] {
  const lines: string[] = [];
  const addSection = (heading: string, items: readonly string[]): void => {
    if (items.length > 0) lines.push(heading, ...items.map((item) => `  ${item}`), '');
  };
  addSection(
    isDryRun ? 'Would add a schema to:' : 'Added a schema to:',
    learned.map(({ task, file }) => `${formatTask(task)}: ${displayPath(file.path, cwd)}`),
  );
  addSection(
    'To finish by hand:',
    manual.map(({ task, reason, advice }) => `${formatTask(task)}: ${reason}; ${advice}`),
  );
  addSection(
    'Left without a schema:',
    skipped.map(({ task, reason }) => `${formatTask(task)}: ${reason}`),
  );

  const unprovenCount = learned.reduce((sum, task) => sum + task.unprovenCount, 0);
  if (unprovenCount > 0) {
    lines.push(
      `${pluralize(unprovenCount, 'field')} may be absent or null, because too few objects were seen ` +
        'to tell. Tighten the schemas where you know better.',
    );
  }
  const editedCount = edits.filter(({ original }) => original).length;
  const schemas = pluralize(edits.length - editedCount, 'schema');
  const files = pluralize(editedCount, 'pipeline file');
  if (edits.length === 0) lines.push('Nothing was written.');
  else
    lines.push(
      isDryRun
        ? `Would write ${schemas} and edit ${files}.`
        : `Wrote ${schemas} and edited ${files}.`,
    );
  lines.push(describeScoreBefore(blindSpots, edits.length > 0));
  return lines;
}

function describeScoreBefore(blindSpots: BlindSpots | undefined, hasEdits: boolean): string {
  const { checked, total } = countFields(blindSpots?.tasks ?? []);
  if (!blindSpots || total === 0) return 'No step passed with a JSON field to check.';
  const score = `${blindSpots.score}% of response fields`;
  const counts = `(${checked} of ${total})`;
  if (hasEdits)
    return `Before, ${score} were checked ${counts}; "pipeproof run --blind-spots" measures again.`;
  return `${score} are checked ${counts}${checked < total ? '; "pipeproof run --blind-spots" lists the others' : ''}.`;
}
