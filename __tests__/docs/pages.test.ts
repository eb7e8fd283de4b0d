import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { COMMANDS } from '../../src/cli/command-table.js';

const root = fileURLToPath(new URL('../..', import.meta.url));
const read = (path) => readFileSync(join(root, path), 'utf8');
const manual = readdirSync(join(root, 'docs')).filter((name) => name.endsWith('.md'));
const pages = ['README.md', 'CONTRIBUTING.md', ...manual.map((name) => `docs/${name}`)];

// The demo runs every example, so a quotation from one is tested with it.
const quotations = pages.flatMap((page) =>
  Array.from(read(page).matchAll(/<!-- ((?:examples|reports)\/\S+) -->\s+```\w*\n([^]*?)```\n/g), ([, file, text]) => [
    page,
    file,
    text,
  ]),
);
const unindented = (text) => text.replace(/^ +/gm, '');

test.each(quotations)('%s quotes %s as it is', (_page, file, text) => {
  expect(unindented(read(file))).toContain(unindented(text));
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const slugsOf = (path) =>
    Array.from(read(path).matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = read(page).replace(/```[^]*?```|`[^`\n]*`/g, 'code');
  const broken = Array.from(prose.matchAll(/\]\((?!https?:)([^)]+)\)/g), ([, link]) => link).filter((link) => {
    const [file, anchor] = link.split('#');
    const path = file ? join(dirname(page), file) : page;
    return (
      !existsSync(join(root, path)) || (anchor !== undefined && path.endsWith('.md') && !slugsOf(path).includes(anchor))
    );
  });
  expect(broken).toEqual([]);
});

test('the index lists every page, and the README links to it', () => {
  const unlisted = manual.filter((name) => name !== 'README.md' && !read('docs/README.md').includes(`](${name})`));
  expect(unlisted).toEqual([]);
  expect(read('README.md')).toContain('](docs/README.md)');
});

test('the page on the CLI has every command and flag', () => {
  const words = [...COMMANDS].flatMap(([name, { flags }]) => [name, ...flags.map(({ flag }) => `--${flag}`)]);
  expect(words.filter((word) => !new RegExp(`\`${word}[ \`]`).test(read('docs/cli.md')))).toEqual([]);
});

test('the layout in CONTRIBUTING.md has every folder of src/', () => {
  const folders = readdirSync(join(root, 'src'), { withFileTypes: true }).filter((entry) => entry.isDirectory());
  expect(folders.filter(({ name }) => !read('CONTRIBUTING.md').includes(`\`src/${name}/\``))).toEqual([]);
});

test('the files and folders that CONTRIBUTING.md names exist', () => {
  const paths = Array.from(read('CONTRIBUTING.md').matchAll(/`((?:src|scripts)\/[^`]*)`/g), ([, path]) => path);
  expect(paths.length).toBeGreaterThan(20);
  expect(paths.filter((path) => !existsSync(join(root, path)))).toEqual([]);
});
