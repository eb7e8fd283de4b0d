import { readFileSync } from 'node:fs';
import { parse } from 'yaml';
import { INPUT_NAMES, readInputs } from '../../src/github/inputs.js';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const { inputs, outputs } = parse(read('action.yml'));

test('action.yml declares the inputs that are read', () => {
  expect(Object.keys(inputs).sort()).toEqual([...INPUT_NAMES].sort());
});

test('its defaults are those of the code, and override nothing in a configuration', () => {
  const preset = (name) => inputs[name].default?.replace(/\$\{\{.*/, '') ?? '';
  expect(readInputs(preset, '/')).toEqual(readInputs(() => '', '/'));
});

test('docs/action.md has its inputs and outputs', () => {
  const tableUnder = (heading) => {
    const [section] = read('docs/action.md').split(`## ${heading}\n`)[1].split('\n## ');
    return section.match(/^\| `.*/gm).map((row) =>
      row
        .split('|')
        .map((cell) => cell.trim())
        .filter(Boolean),
    );
  };
  const rows = (entries) =>
    Object.entries(entries).map(([name, entry]) => [
      `\`${name}\``,
      entry.description,
      ...(entry.default ? [`\`${entry.default}\``] : []),
    ]);
  expect(tableUnder('Inputs')).toEqual(rows(inputs));
  expect(tableUnder('Outputs')).toEqual(rows(outputs));
});
