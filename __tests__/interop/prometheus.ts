import { join } from 'node:path';
import { folderWith } from '../support/folders.js';
import { findFreeAddress, startService } from './services.js';

export const PROMETHEUS_SUITE = `
tasks:
  - { id: some_metadata, url: '/api/v1/metadata?limit=5' }
  - { id: few_metadata, url: '/api/v1/metadata?limit=2' }
  - { id: one_metadata, url: '/api/v1/metadata?limit=1' }
  - { id: all_metadata, url: /api/v1/metadata }
  - { id: target_metadata, url: '/api/v1/targets/metadata?limit=5' }
  - { id: targets, url: /api/v1/targets }
  - { id: up, url: '/api/v1/query?query=up' }
  - { id: requests, url: '/api/v1/query?query=prometheus_http_requests_total' }
  - { id: series, url: /api/v1/series, query: { 'match[]': '{job!=""}' } }
  - { id: labels, url: /api/v1/labels }
  - { id: rules, url: /api/v1/rules }
  - { id: flags, url: /api/v1/status/flags }
  - { id: build, url: /api/v1/status/buildinfo }
  - { id: runtime, url: /api/v1/status/runtimeinfo }
  - { id: tsdb, url: /api/v1/status/tsdb }
  - { id: bad_query, url: '/api/v1/query?query=(', expect: 400 }
`;

/** A Prometheus that scrapes only itself, once for each job. */
export async function startPrometheus(labelsByJob) {
  const address = await findFreeAddress();
  const jobs = Object.entries(labelsByJob).map(([job_name, labels]) => ({
    job_name,
    static_configs: [{ targets: [address], labels }],
  }));
  const folder = folderWith({
    'prometheus.yml': JSON.stringify({ global: { scrape_interval: '1s' }, scrape_configs: jobs }),
  });
  const args = [
    `--config.file=${join(folder, 'prometheus.yml')}`,
    `--storage.tsdb.path=${join(folder, 'data')}`,
    `--web.listen-address=${address}`,
  ];
  const get = async (path) => (await (await fetch(`http://${address}/api/v1/${path}`)).json()).data;
  await startService(
    'prometheus',
    args,
    async () => (await get('query?query=up==1')).result.length === jobs.length,
    address,
  );
  const { activeTargets } = await get('targets');
  expect(activeTargets.map(({ scrapeUrl }) => scrapeUrl)).toEqual(jobs.map(() => `http://${address}/metrics`));
  return `http://${address}`;
}
