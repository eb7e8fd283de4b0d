// Precompiles reports/templates/ into reports/compiled/, so that a run never loads Handlebars' compiler.
// Each folder becomes one module, imported as `#templates/<folder>`, that maps a file's name to its template (.hbs)
// or to its text (anything else).
import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import Handlebars from 'handlebars';

const templates = new URL('../reports/templates/', import.meta.url);
const compiled = new URL('../reports/compiled/', import.meta.url);

function compileFile(folder, name) {
  const text = readFileSync(new URL(`${folder}/${name}`, templates), 'utf8');
  const value = name.endsWith('.hbs') ? Handlebars.precompile(text, { preventIndent: true }) : JSON.stringify(text);
  return `${JSON.stringify(name)}: ${value}`;
}

export default function compileTemplates() {
  mkdirSync(compiled, { recursive: true });
  for (const folder of readdirSync(templates)) {
    const names = readdirSync(new URL(folder, templates)).sort();
    const draft = new URL(`${folder}.${process.pid}.tmp`, compiled);
    writeFileSync(draft, `export default {\n${names.map((name) => compileFile(folder, name)).join(',\n')}\n};\n`);
    renameSync(draft, new URL(`${folder}.js`, compiled));
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) compileTemplates();
