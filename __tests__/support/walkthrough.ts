// Follows a page of the manual as a reader would. A block's info string says what to do with it:
//
//   sh [exit=N]   run it; the next `text [tail=N]` block is its output, or the last lines of it
//   write=PATH    save it           edit=PATH   apply this diff           quote=PATH   the file holds it
//
// A quotation between prettier-ignore comments is the comment on the pull request. UPDATE_CASES=1 rewrites the outputs.
import { spawn } from 'node:child_process';
import { chmodSync, readFileSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { installed, repository } from './bundle.js';
import { folderWith } from './folders.js';
import { serve } from './server.js';

const SHOWN_PORT = '4780';
const BLOCK = /^```(\w+)(?: (\w+)=(\S+))?\n([^]*?)^```\n|(?<=<!-- prettier-ignore-start -->\n)((?:>.*\n)+)/gm;

// npm is slow to start and would go to GitHub. package.test.ts has a real install.
const tools = folderWith({
  npm: `#!/bin/sh
case "$*" in
  'init -y') echo '{}' > package.json ;;
  'install --save-dev github:OWNER/pipeproof')
    mkdir -p node_modules/.bin && echo '{}' > package-lock.json
    ln -s '${join(installed, 'dist/cli.js')}' node_modules/.bin/pipeproof ;;
  *) exit 127 ;;
esac`,
  npx: '#!/bin/sh\ntool=$1; shift; exec node "node_modules/.bin/$tool" "$@"',
  '.gitconfig': '[user]\nname = Reader\nemail = reader@example.test\n[init]\ndefaultBranch = main',
  '.curlrc': 'silent',
});
for (const name of ['npm', 'npx']) chmodSync(join(tools, name), 0o755);

/** Starts a script in a process group of its own, so that `interrupt` does what Ctrl-C does. */
export function startShell(script, cwd) {
  const PATH = [tools, dirname(process.execPath), process.env.PATH].join(delimiter);
  const env = { PATH, HOME: tools, GIT_CONFIG_NOSYSTEM: '1' };
  const child = spawn('sh', ['-ec', `exec 2>&1\n${script}`], { cwd, env, detached: true });
  const shell = {
    output: '',
    finished: new Promise((resolve) => child.on('close', resolve)),
    isRunning: () => child.exitCode === null && child.signalCode === null,
    interrupt() {
      if (shell.isRunning()) process.kill(-child.pid, 'SIGINT');
      return shell.finished;
    },
  };
  child.stdout.setEncoding('utf8').on('data', (text) => (shell.output += text));
  return shell;
}

export async function runShell(script, cwd, exitCode = 0) {
  const shell = startShell(script, cwd);
  const code = await shell.finished;
  if (code !== exitCode) throw new Error(`${script}\nexited with ${code}, not ${exitCode}:\n${shell.output}`);
  return shell.output;
}

/** Times differ from run to run, as does the id of a person who is created while another file runs. */
const normalise = (text) =>
  text
    .replace(/\d{4}-\d\d-\d\dT[\d:.]+Z|\w{3}, \d\d \w{3} \d{4} [\d:]+ GMT/g, 'DATE')
    .replace(/[\d.]+ m?s\b/g, 'N ms')
    .replace(/"name":"","id":\d+/g, '"name":"","id":N');

export function readPage(name) {
  const path = join(repository, 'docs', name);
  const text = readFileSync(path, 'utf8');
  const blocks = Array.from(text.matchAll(BLOCK), (match) => {
    const [whole, language = 'comment', action, operand, code, comment] = match;
    const content = code ?? comment;
    const end = match.index + whole.length - (comment ? 0 : '```\n'.length);
    const heading = text
      .slice(0, match.index)
      .match(/(?<=^#+ ).*/gm)
      .at(-1);
    return { language, action, operand, content, heading, start: end - content.length, end };
  });
  return { path, text, blocks };
}

/** A reader of `page` in the folder `cwd`, whose sample service gets a free port in place of the one shown. */
export async function createReader(page, cwd) {
  const placeholder = await serve(() => ({}));
  const { port } = new URL(placeholder.url);
  await placeholder.close();
  const localise = (text) => text.replaceAll(SHOWN_PORT, port);
  const read = (path) => readFileSync(join(cwd, path), 'utf8');
  const write = (path, text) => writeFileSync(join(cwd, path), localise(text));
  const updates = [];
  let output = '';

  function replace(path, before, after) {
    expect(read(path)).toContain(before);
    write(
      path,
      read(path).replace(before, () => after),
    );
  }

  function compare(block, actual) {
    const lines = actual.replaceAll(`:${port}`, `:${SHOWN_PORT}`).trim().split('\n');
    const shown = `${lines.slice(block.action === 'tail' ? -block.operand : 0).join('\n')}\n`;
    if (!process.env.UPDATE_CASES) expect(normalise(block.content)).toBe(normalise(shown));
    else if (normalise(block.content) !== normalise(shown)) updates.push({ ...block, shown });
  }

  async function follow(block) {
    const { language, action, operand, content } = block;
    const without = (sign) => content.replace(new RegExp(`^[${sign}].*\n`, 'gm'), '').replace(/^./gm, '');
    if (action === 'write') write(operand, content);
    else if (action === 'edit') replace(operand, without('+'), without('-'));
    else if (action === 'quote') expect(read(operand)).toContain(localise(content));
    else if (language === 'text') compare(block, output);
    else if (language === 'sh') {
      output = await runShell(localise(content), cwd, Number(operand ?? 0));
      if (!content.includes('pipeproof init')) return;
      for (const path of ['pipeproof.yaml', 'sample-api.mjs']) write(path, read(path));
    } else throw new Error(`Nothing tests this block under "${block.heading}":\n${content}`);
  }

  function saveUpdates() {
    const splice = (text, { start, end, shown }) => text.slice(0, start) + shown + text.slice(end);
    if (updates.length > 0) writeFileSync(page.path, updates.reduceRight(splice, page.text));
  }

  return { follow, compare, replace, saveUpdates };
}
