// Builds dist/: one ncc build with lazy chunks, small launchers, type declarations and editor schemas.
// Usage: node scripts/bundle.mjs [folder]
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { minifySync } from '@swc/core';
import ncc from '@vercel/ncc';
import ts from 'typescript';
import compileTemplates from './compile-templates.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const out = resolve(process.argv[2] ?? join(root, 'dist'));
const read = (path) => readFileSync(join(root, path), 'utf8');

function write(name, content) {
  mkdirSync(dirname(join(out, name)), { recursive: true });
  writeFileSync(join(out, name), content);
}

// Left to itself, V8 optimises undici's WebAssembly parser in the background, and the process waits for that to end.
// The flag is set as late as can be, because Node's built-in modules lose their code cache once any flag changes.
// A long run would let its heap grow to four times what it holds, so there the second flag has it collected sooner.
// The library has no such lines, since it must not set flags for its host.
const launcher = (entry) => `const { subscribe, unsubscribe } = require('node:diagnostics_channel');

subscribe('undici:client:beforeConnect', function once(_, channel) {
  require('node:v8').setFlagsFromString('--liftoff-only');
  process.nextTick(unsubscribe, channel, once);
});
setTimeout(() => require('node:v8').setFlagsFromString('--heap-growing-percent=50'), 3000).unref();
require('./index.js').${entry}();
`;

const LIBRARY = `import bundle from './index.js';

export const { LoadError, loadSuite, renderReport } = bundle;
`;

// ncc minifies only the entry. ASCII text is read and scanned faster.
const minified = (code) =>
  minifySync(code.toString(), {
    compress: { passes: 1 },
    mangle: { keepClassNames: true, keepFnNames: true },
    module: false,
    format: { asciiOnly: true },
  }).code;

/** Only the declarations that the public surface reaches. */
function writeDeclarations() {
  const { options } = ts.getParsedCommandLineOfConfigFile(join(root, 'tsconfig.json'), {}, ts.sys);
  const settings = { ...options, noEmit: false, noCheck: true, declaration: true, emitDeclarationOnly: true };
  const program = ts.createProgram([join(root, 'src/index.ts')], settings);
  const sources = new Set([join(root, 'src/index.ts')]);
  for (const source of sources) {
    program.emit(program.getSourceFile(source), (name, text) => {
      write(join('types', relative(join(root, 'src'), name)), text);
      for (const [, path] of text.matchAll(/from '(\.[^']+)\.js'/g)) sources.add(join(dirname(source), `${path}.ts`));
    });
  }
}

process.chdir(root);
compileTemplates();
const { code, assets } = await ncc(join(root, 'src/bundle.ts'), {
  cache: false,
  // CommonJS starts sooner: its chunks are read without the module loader's round trips.
  esm: false,
  quiet: true,
  transpileOnly: true,
  target: 'es2022',
  license: 'licenses.txt',
  // undici's client loads its HTTP/2 half, and with it TLS, at once, and carries half of fetch for FormData bodies.
  // Neither is ever asked for: HTTP/2 goes through node:http2, and every body is bytes.
  externals: { './client-h2.js': './left-out.js', '../web/fetch/body.js': './left-out.js' },
}).catch((error) => {
  // Uncaught, it would print megabytes of ncc's minified source.
  console.error(error.message);
  process.exit(1);
});
rmSync(out, { recursive: true, force: true });
write('index.js', minified(code));
for (const [name, { source }] of Object.entries(assets)) write(name, name.endsWith('.js') ? minified(source) : source);
const { version } = JSON.parse(read('package.json'));
write(
  'package.json',
  `${JSON.stringify({ type: 'commonjs', version, imports: { '#libxml2': './libxml2/index.mjs' } })}\n`,
);
write('types/package.json', '{ "type": "module" }\n');
write('cli.js', `#!/usr/bin/env node\n${launcher('cli')}`);
chmodSync(join(out, 'cli.js'), 0o755);
write('left-out.js', "module.exports = () => { throw new Error('this part of undici is not in the bundle'); };\n");
write('action.js', launcher('action'));
write('library.mjs', LIBRARY);
const libxml2 = 'node_modules/libxml2-wasm';
for (const name of readdirSync(`${libxml2}/lib`).filter((file) => file.endsWith('.mjs'))) {
  write(`libxml2/${name}`, readFileSync(`${libxml2}/lib/${name}`));
}
write('libxml2/LICENSE', read(`${libxml2}/LICENSE`));
writeDeclarations();
const { editorSchemas } = (await import(pathToFileURL(join(out, 'index.js')))).default;
for (const [name, text] of Object.entries(await editorSchemas())) write(`schemas/${name}`, text);
