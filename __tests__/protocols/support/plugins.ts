import { readFileSync } from 'node:fs';

const EXAMPLE = readFileSync(new URL('../../../examples/_plugins/tcp.mjs', import.meta.url), 'utf8');

/** Options for `runTasks` that load a plugin: by default the example's, with its `tcp` protocol. */
export const withPlugin = (source = EXAMPLE) => ({
  config: 'pipelines/_config.yaml',
  files: { '_config.yaml': 'plugins: [_plugin.mjs]\npaths: [test.yaml]', '_plugin.mjs': source },
});
