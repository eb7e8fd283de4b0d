// Pipeproof against the floor, the first release and, when asked, its peers.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { describeThings } from './description.mjs';
import { bundle, folderWith, here, measure, printTable } from './harness.mjs';
import * as Bruno from './peers/bruno.mjs';
import * as Newman from './peers/newman.mjs';
import * as StepCI from './peers/stepci.mjs';
import { bigBody, fanOut, ONE, pipeproof, REPEATED_TASK, separateTests } from './workloads.mjs';

const FIRST_RELEASE = '64cf375';

/** `name` is what the floor and the peers call the workload. */
const RUNS = [
  {
    title: '1,000 separate tests',
    name: 'chain',
    files: separateTests(1000),
    requests: 1000,
    overRelease: 0.65,
    speed: 3.5,
  },
  {
    title: 'One task called 1,000 times',
    name: 'chain',
    files: REPEATED_TASK,
    requests: 1000,
    overFloor: 1.5,
    hasPeers: false,
  },
  { title: 'One request', name: 'one', files: ONE, requests: 1, overRelease: 1.05 },
  {
    title: 'A list, then 200 requests of 20 ms',
    name: 'fan',
    files: fanOut(200, 'slow'),
    requests: 201,
    overRelease: 1.05,
  },
  { title: '10 MB against a schema', name: 'big', files: bigBody(54_000), requests: 1, overRelease: 1.1 },
];
const CHECK_OVER_RELEASE = 0.6;

function installPeers() {
  return Object.entries({ Newman, Bruno, 'Step CI': StepCI }).map(([name, { spec, script, prepare }]) => {
    console.error(`installing ${spec}`);
    const cwd = folderWith({ 'package.json': '{}' });
    execFileSync('npm', ['install', '--ignore-scripts', '--loglevel', 'error', spec], {
      cwd,
      stdio: ['ignore', 'ignore', 'inherit'],
    });
    return (workload, url) => {
      const prepared = prepare(workload, url);
      return { name, cwd: prepared.cwd, args: [join(cwd, 'node_modules', script), ...prepared.args] };
    };
  });
}

/** Gives the path of its CLI. */
function extractFirstRelease() {
  const folder = folderWith({});
  const archive = join(folder, 'dist.tar');
  execFileSync('git', ['archive', '--output', archive, FIRST_RELEASE, 'dist'], { cwd: here('..') });
  execFileSync('tar', ['-xf', 'dist.tar'], { cwd: folder });
  return join(folder, 'dist/cli.js');
}

/** The project is written by the first release, so that both bundles can read it. */
function prepareChecks(releasedCli, url) {
  const generated = folderWith({ 'api.json': JSON.stringify(describeThings(200), null, 2) });
  execFileSync(process.execPath, [releasedCli, 'init', '--openapi', 'api.json'], { cwd: generated, stdio: 'ignore' });
  const folders = {
    '`check` of the 1,000 tests': folderWith({ 'pipelines/test.yaml': separateTests(1000) }),
    '`check` of 800 operations from `init`': generated,
  };
  const args = [bundle('cli.js'), 'check', '--base-url', url];
  return Object.entries(folders).map(([title, cwd]) => [title, { name: 'Pipeproof', cwd, args, requests: 0 }]);
}

/** Gives whether each target was met. */
export async function compare(server, rounds, withPeers) {
  const peers = withPeers ? installPeers() : [];
  const releasedCli = extractFirstRelease();
  const asReleased = (ours) => ({ ...ours, name: FIRST_RELEASE, args: ours.args.with(0, releasedCli) });
  const times = [['Workload', 'Pipeproof', FIRST_RELEASE, 'Floor', 'Newman', 'Bruno', 'Step CI']];
  const ratios = [['Workload', 'Figure', 'Measured', 'Target']];
  const verdicts = [];

  function addTimes(title, measured) {
    const cells = measured.map(({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB`);
    times.push(times[0].map((_, column) => [title, ...cells][column] ?? ''));
  }

  function addRatio(title, figure, value, { most, least }) {
    const isMet = value <= (most ?? Infinity) && value >= (least ?? 0);
    verdicts.push(isMet);
    const target = (most && `at most ${most.toFixed(2)}`) ?? (least && `at least ${least}`) ?? '';
    ratios.push([title, figure, value.toFixed(2) + (isMet ? '' : ' MISSED'), target]);
  }

  for (const { title, name, files, requests, hasPeers = true, ...targets } of RUNS) {
    const run = pipeproof('Pipeproof', files, requests, server.url);
    const others = [
      { name: 'Floor', args: [here('floor.cjs'), name, server.url] },
      ...(hasPeers ? peers.map((peer) => peer(name, server.url)) : []),
    ];
    const cases = [run, asReleased(run), ...others.map((each) => ({ ...each, requests }))];
    const measured = await measure(cases, rounds, server);
    const [ours, released, floor, ...rivals] = measured;
    addTimes(title, measured);
    addRatio(title, `Time over ${FIRST_RELEASE}`, ours.seconds / released.seconds, { most: targets.overRelease });
    addRatio(title, 'Time over the floor', ours.seconds / floor.seconds, { most: targets.overFloor });
    if (rivals.length === 0) continue;
    const fastest = Math.min(...rivals.map(({ seconds }) => seconds));
    const leanest = Math.min(...rivals.map(({ megabytes }) => megabytes));
    addRatio(title, 'Times as fast as the fastest peer', fastest / ours.seconds, { least: targets.speed });
    const most = Math.max(0.5, floor.megabytes / leanest);
    addRatio(title, 'Memory over the leanest peer', ours.megabytes / leanest, { most });
  }
  for (const [title, check] of prepareChecks(releasedCli, server.url)) {
    const [ours, released] = await measure([check, asReleased(check)], rounds, server);
    addTimes(title, [ours, released]);
    addRatio(title, `Time over ${FIRST_RELEASE}`, ours.seconds / released.seconds, { most: CHECK_OVER_RELEASE });
  }
  printTable(times);
  printTable(ratios);
  return verdicts;
}
