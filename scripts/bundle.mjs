// Builds dist/: the code in lazy chunks, small launchers, type declarations and editor schemas.
// Usage: node scripts/bundle.mjs [folder]
import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { minifySync } from '@swc/core';
import ncc from '@vercel/ncc';
import { emitDeclarations } from './bundle/declarations.mjs';
import { parenthesizeModules } from './bundle/eager-modules.mjs';
import { bundleUndiciClient, UNDICI_EXTERNALS } from './bundle/undici.mjs';
import compileTemplates from './compile-templates.mjs';

const root = fileURLToPath(new URL('..', import.meta.url));
const outputFolder = resolve(process.argv[2] ?? join(root, 'dist'));

const NCC_OPTIONS = {
  cache: false,
  // CommonJS starts sooner: its chunks are read without the module loader's round trips.
  esm: false,
  quiet: true,
  transpileOnly: true,
  target: 'es2022',
};

/** The .proto files of grpc-js's channelz and load reports, neither of which is turned on. */
const UNUSED_ASSETS = /^(?:proto|protoc-gen-validate|xds)[\\/]/;

const readText = (path) => readFileSync(join(root, path), 'utf8');

/** `files` maps each path in the output folder to its content. */
function writeFiles(files) {
  for (const [name, content] of Object.entries(files)) {
    const path = join(outputFolder, name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, content);
  }
}

// ncc itself would minify only the entry.
function minify(code) {
  return minifySync(code.toString(), {
    compress: { passes: 1 },
    mangle: { keepClassNames: true, keepFnNames: true },
    module: false,
    // ASCII text is read and scanned faster.
    format: { asciiOnly: true },
  }).code;
}

async function bundleCode() {
  const { code, assets } = await ncc(join(root, 'src/bundle.ts'), {
    ...NCC_OPTIONS,
    license: 'licenses.txt',
    externals: UNDICI_EXTERNALS,
  });
  const files = { 'index.js': code, ...(await bundleUndiciClient(NCC_OPTIONS)) };
  for (const [name, { source }] of Object.entries(assets)) {
    if (!UNUSED_ASSETS.test(name)) files[name] = source;
  }
  for (const [name, content] of Object.entries(files)) {
    if (name.endsWith('.js')) files[name] = parenthesizeModules(minify(content));
  }
  return files;
}

function readLaunchers() {
  const folder = 'scripts/bundle/launchers';
  return {
    'cli.js': readText(`${folder}/cli.cjs`),
    'action.js': readText(`${folder}/action.cjs`),
    'library.mjs': readText(`${folder}/library.mjs`),
    'v8-flags.cjs': readText(`${folder}/v8-flags.cjs`),
  };
}

function readLibxml2() {
  const folder = join(root, 'node_modules/libxml2-wasm');
  const files = { 'libxml2/LICENSE': readFileSync(join(folder, 'LICENSE')) };
  for (const name of readdirSync(join(folder, 'lib'))) {
    if (name.endsWith('.mjs')) files[`libxml2/${name}`] = readFileSync(join(folder, 'lib', name));
  }
  return files;
}

function createManifest() {
  const { version } = JSON.parse(readText('package.json'));
  const manifest = { type: 'commonjs', version, imports: { '#libxml2': './libxml2/index.mjs' } };
  return { 'package.json': `${JSON.stringify(manifest)}\n` };
}

/** Runs the bundle, so that must be written first. */
async function generateEditorSchemas() {
  const { default: bundle } = await import(pathToFileURL(join(outputFolder, 'index.js')));
  const schemas = Object.entries(await bundle.editorSchemas());
  return Object.fromEntries(schemas.map(([name, text]) => [`schemas/${name}`, text]));
}

process.chdir(root);
compileTemplates();
const codeFiles = await bundleCode().catch((error) => {
  // Uncaught, it would print megabytes of ncc's minified source.
  console.error(error.message);
  process.exit(1);
});

rmSync(outputFolder, { recursive: true, force: true });
writeFiles(codeFiles);
writeFiles(createManifest());
writeFiles(readLaunchers());
chmodSync(join(outputFolder, 'cli.js'), 0o755);
writeFiles(readLibxml2());
writeFiles(emitDeclarations(root));
writeFiles(await generateEditorSchemas());
