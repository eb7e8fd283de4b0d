// Pipeproof against the floor and, when asked, against its peers.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { folderWith, here, measure, printTable } from './harness.mjs';
import * as Bruno from './peers/bruno.mjs';
import * as Newman from './peers/newman.mjs';
import * as StepCI from './peers/stepci.mjs';
import { FILES, pipeproof, SPELLED_OUT, WORKLOADS } from './workloads.mjs';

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

/** Gives whether each target was met. */
export async function compare(server, rounds, withPeers) {
  const peers = withPeers ? installPeers() : [];
  const [times, ratios, verdicts] = [[], [], []];
  const judged = (figure, isMet) => `${figure.toFixed(2)}${verdicts.push(isMet) && isMet ? '' : ' MISSED'}`;
  const cell = ({ seconds, megabytes }) => `${seconds.toFixed(2)} s, ${Math.round(megabytes)} MB`;
  for (const [workload, { title, requests, overFloor, overPeer }] of Object.entries(WORKLOADS)) {
    const cases = [
      pipeproof('Pipeproof', FILES[workload], requests, server.url),
      { name: 'Floor', args: [here('floor.cjs'), workload, server.url] },
      ...peers.map((peer) => peer(workload, server.url)),
      ...(workload === 'chain' ? [pipeproof('Pipeproof', SPELLED_OUT, requests, server.url)] : []),
    ];
    const [ours, floor, ...rest] = await measure(
      cases.map((each) => ({ ...each, requests })),
      rounds,
      server,
    );
    const others = rest.slice(0, peers.length);
    times[0] = ['Workload', ...[ours, floor, ...others].map(({ name }) => name)];
    times.push([title, ...[ours, floor, ...others].map(cell)]);
    for (const spelledOut of rest.slice(peers.length))
      times.push(['The same, as 1,000 separate tests', cell(spelledOut), '', ...others.map(() => '')]);
    const row = [
      title,
      judged(ours.seconds / floor.seconds, ours.seconds / floor.seconds <= overFloor),
      `at most ${overFloor}`,
    ];
    if (withPeers) {
      const speed = Math.min(...others.map(({ seconds }) => seconds)) / ours.seconds;
      const memory = ours.megabytes / Math.min(...others.map(({ megabytes }) => megabytes));
      row.push(judged(speed, speed >= overPeer), `at least ${overPeer}`, judged(memory, memory < 1));
    }
    ratios.push(row);
  }
  printTable(times);
  printTable([
    [
      'Workload',
      'Time over the floor',
      'Target',
      ...(withPeers ? ['Times as fast as the fastest peer', 'Target', 'Memory over the leanest peer'] : []),
    ],
    ...ratios,
  ]);
  return verdicts;
}
