import type { RunHooks } from '../engine/run-hooks.js';
import { UserError } from '../language/errors.js';
import { didYouMean } from '../language/suggest.js';
import { matchesWildcard } from '../language/wildcard.js';
import { formatOperation, type Operation } from '../openapi/operations.js';
import { listOpenApiDocuments } from '../suite/included-files.js';
import type { CompiledSuite } from '../suite/model.js';
import type { EdgeCaseSettings } from '../suite/settings/edge-cases.js';
import { Recorder } from './recorder.js';
import { findRefusal, findSuiteRefusal } from './remote-guard.js';
import { runEdgeCases } from './run-edge-cases.js';

/** Throws a UserError, before anything is started or sent, if the edge cases cannot run. */
export async function createEdgeCaseHooks(
  suite: CompiledSuite,
  settings: EdgeCaseSettings = {},
  options: { baseUrl?: string; updateSnapshots?: boolean },
): Promise<RunHooks> {
  const operations = listOpenApiDocuments(suite.files).flatMap((document) => document.operations);
  // A shard or a selection may have only files without a description.
  const isWholeSuite = suite.unselected.length === 0;
  if (operations.length === 0 && isWholeSuite) {
    throw new UserError('invalid-option', 'edge-cases needs an OpenAPI document; set "openapi"');
  }
  if (options.updateSnapshots) {
    const message =
      'edge-cases cannot be combined with update-snapshots, which would store their answers';
    throw new UserError('invalid-option', message);
  }
  if (isWholeSuite) rejectUnmatchedExclusions(settings, operations);
  const allowsRemote = settings.allow_remote ?? false;
  const baseUrl = URL.parse(options.baseUrl ?? '');
  const refusal =
    !allowsRemote && ((baseUrl && findRefusal(baseUrl)) ?? (await findSuiteRefusal(suite)));
  if (refusal) throw refusal;

  const recorder = new Recorder(allowsRemote);
  return {
    send: (prepared, task, context) => recorder.send(prepared, task, context),
    afterTests: (run) => runEdgeCases(run, recorder, settings),
  };
}

/** After a typo, the operation that was to be spared would get its cases. */
function rejectUnmatchedExclusions(
  { exclude = [] }: EdgeCaseSettings,
  operations: readonly Operation[],
): void {
  const names = operations.map(formatOperation);
  for (const { value, span } of exclude) {
    if (names.some((name) => matchesWildcard(value, name))) continue;
    const hint = didYouMean(value, names) || `; write one like "${names[0]}"`;
    throw new UserError('invalid-value', `"${value}" matches no operation${hint}`, span);
  }
}
