// How time and memory grow with the suite, what a failure costs, and what the Action adds.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { startEdgeCaseService } from './edge-case-service.mjs';
import { startGitHub } from './github.mjs';
import { bundle, folderWith, measure, printTable, range } from './harness.mjs';
import { bigBody, fanOut, ONE, pages, pipeproof, postmanCollection, SCHEMA, separateTests } from './workloads.mjs';

/** Gives whether each target was met. */
export async function growth(server, rounds) {
  const { url } = server;
  const manyFiles = (count) =>
    pipeproof(`${count} files`, Object.fromEntries(range(count).map((n) => [`pipelines/${n}.yaml`, ONE])), count, url);
  const fan = (count) => pipeproof(`${count} steps`, fanOut(count, 'item'), count + 1, url);
  const loop = (count) => pipeproof(`${count} pages`, pages(count), count, url);
  const big = (count, schema) => pipeproof(`${count} items`, bigBody(count, schema), 1, url);
  const tests = (count) => pipeproof(`${count} tests`, separateTests(count), count, url);
  const withBlindSpots = (run) => ({ ...run, args: [...run.args, '--blind-spots'] });
  const edgeCaseService = await startEdgeCaseService();
  const edgeCases = (resources) => ({
    name: `edge cases of ${resources} resources`,
    cwd: edgeCaseService.projectOf(resources),
    args: [bundle('cli.js'), 'run', '--edge-cases'],
    requests: 0,
  });
  const importing = (count) => {
    const cwd = folderWith({ 'collection.json': JSON.stringify(postmanCollection(count)) });
    const args = [bundle('cli.js'), 'import', 'collection.json', '--out', 'out'];
    const reset = () => rmSync(join(cwd, 'out'), { recursive: true, force: true });
    return { name: `import of ${count} requests`, cwd, args, requests: 0, reset };
  };
  const wrong = structuredClone(SCHEMA);
  wrong.items.properties.id.type = 'string';
  const github = await startGitHub();
  const cwd = folderWith({ 'pipelines/test.yaml': ONE });
  const action = {
    name: 'Action',
    cwd,
    args: [bundle('action.js')],
    requests: 1,
    env: github.environment(cwd, { 'base-url': url }),
  };
  const ratio = (most) => (a, b) => [
    `${(b.seconds / a.seconds).toFixed(1)} times`,
    `at most ${most}`,
    b.seconds / a.seconds <= most,
  ];
  const added = (a, b) => [
    `${(b.seconds - a.seconds).toFixed(2)} s more`,
    'at most 0.3 s',
    b.seconds - a.seconds <= 0.3 && github.comments.length > rounds,
  ];
  const pairs = [
    ['10,000 to 100,000 steps in a fan-out', fan(10_000), fan(100_000), ratio(11)],
    ['1,000 to 10,000 pages with `repeat`', loop(1000), loop(10_000), ratio(11)],
    ['1,000 to 10,000 separate tests', tests(1000), tests(10_000), ratio(11)],
    ['The same, with `--blind-spots`', withBlindSpots(tests(1000)), withBlindSpots(tests(10_000)), ratio(11)],
    ['15 to 150 operations with `--edge-cases`', edgeCases(5), edgeCases(50), ratio(11)],
    ['2,000 to 20,000 requests for `import`', importing(2000), importing(20_000), ratio(11)],
    ['100 to 1,000 files', manyFiles(100), manyFiles(1000), ratio(11)],
    ['5 MB to 50 MB against a schema', big(27_000), big(270_000), ratio(11)],
    ['10 MB passing, to every item failing', big(54_000), { ...big(54_000, wrong), exitCode: 1 }, ratio(2)],
    ['The CLI, to the Action with its comment', pipeproof('CLI', ONE, 1, url), action, added],
  ];
  const rows = [['Change', 'Before', 'After', 'Cost', 'Target']];
  const verdicts = [];
  const cell = ({ seconds, megabytes, connections }) =>
    `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB, ${connections} conn.`;
  for (const [title, small, large, judge] of pairs) {
    const [before, after] = await measure([small, large], rounds, server);
    const [cost, target, isInTime] = judge(before, after);
    const hasMemoryTarget = after.requests > 100_000;
    const isMet = isInTime && (!hasMemoryTarget || after.megabytes < 400);
    verdicts.push(isMet);
    rows.push([
      title,
      cell(before),
      cell(after),
      cost + (isMet ? '' : ' MISSED'),
      target + (hasMemoryTarget ? ', under 400 MB' : ''),
    ]);
  }
  github.close();
  edgeCaseService.stop();
  printTable(rows);
  return verdicts;
}
