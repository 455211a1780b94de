// Builds what is out of date in dist/: the WebAssembly kernels, the bundles, the console, the demo's data and, with --types, the declarations.
// Each file is replaced in one step, so servers and tests can start from dist/ meanwhile.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build } from 'esbuild';
import { demoFiles } from './demo-data.mjs';
import { ENTRY_POINTS, outdatedSteps, ROOT } from './steps.mjs';

const CHUNKS = join(ROOT, 'dist', 'chunks');
const BUILDERS = {
  kernels: buildKernels,
  bundles: buildBundles,
  console: buildConsole,
  demo: buildDemo,
  types: buildTypes,
};

process.chdir(ROOT);
mkdirSync('dist', { recursive: true });
try {
  for (const step of outdatedSteps({ types: process.argv.includes('--types') })) {
    console.error(`Building ${step.name}`);
    await BUILDERS[step.name]();
    step.markDone();
  }
} catch (error) {
  // The compilers have printed their own errors.
  console.error(`The build failed: ${error.message.split('\n')[0]}`);
  process.exitCode = 1;
}

function buildKernels() {
  replace('dist/kernels.wasm', (temporary) => {
    run('assemblyscript/bin/asc.js', '--config', 'kernels/asconfig.json', '--outFile', temporary);
  });
}

/** A thread is one file, to start quickly. The main thread loads the gateway and other commands only if they are used. */
async function buildBundles() {
  const { cli, ballast, ...threads } = ENTRY_POINTS;
  const outputs = [...(await bundle({ cli, ballast }, true)), ...(await bundle(threads, false))];
  const isChunk = ({ path }) => dirname(path) === CHUNKS;
  mkdirSync(CHUNKS, { recursive: true });
  for (const { path, text } of [...outputs.filter(isChunk), ...outputs.filter((each) => !isChunk(each))]) {
    replace(path, (temporary) =>
      writeFileSync(temporary, asAscii(text), { mode: text.startsWith('#!') ? 0o755 : 0o644 }),
    );
  }
  for (const name of readdirSync(CHUNKS))
    if (!outputs.some(({ path }) => path === join(CHUNKS, name))) rmSync(join(CHUNKS, name), { force: true });
}

async function bundle(entryPoints, splitting) {
  const { outputFiles } = await build({
    entryPoints,
    splitting,
    chunkNames: 'chunks/[name]-[hash]',
    absWorkingDir: ROOT,
    outdir: 'dist',
    bundle: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target: 'node20',
    write: false,
  });
  return outputFiles;
}

/** One other character, which esbuild leaves only in regular expressions, doubles what each thread spends on the text. */
function asAscii(code) {
  return code.replace(/[\x80-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

async function buildConsole() {
  const { outputFiles } = await build({
    entryPoints: { app: 'console/main.tsx', icon: 'console/icon.svg' },
    loader: { '.svg': 'copy' },
    absWorkingDir: ROOT,
    outdir: 'dist/console',
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome123', 'firefox120', 'safari17.5'],
    write: false,
  });
  mkdirSync('dist/console', { recursive: true });
  for (const { path, contents } of outputFiles) replace(path, (temporary) => writeFileSync(temporary, contents));
}

function buildDemo() {
  mkdirSync('dist/demo', { recursive: true });
  for (const [name, text] of Object.entries(demoFiles()))
    replace(`dist/demo/${name}`, (temporary) => writeFileSync(temporary, text));
}

function buildTypes() {
  replace('dist/types', (temporary) => {
    run('typescript/bin/tsc', '--outDir', temporary);
    rmSync('dist/types', { recursive: true, force: true });
  });
}

function replace(path, write) {
  const temporary = `${path}.${process.pid}.tmp`;
  try {
    write(temporary);
    renameSync(temporary, path);
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}

function run(tool, ...args) {
  execFileSync(process.execPath, [join('node_modules', tool), ...args], { stdio: 'inherit' });
}
