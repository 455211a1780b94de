// What the build makes, and which parts of it are out of date. Needs no installed package.
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('..', import.meta.url));

export const ENTRY_POINTS = {
  cli: 'src/cli/main.ts',
  ballast: 'src/ballast.ts',
  'search-thread': 'src/engine/search-thread/main.ts',
  'write-thread': 'src/engine/write-thread/main.ts',
  'cold-thread': 'src/engine/cold-thread/main.ts',
  'merge-thread': 'src/engine/merge-thread/main.ts',
  'ingest-thread': 'src/ingest/thread/main.ts',
  'task-thread': 'src/tasks/thread/main.ts',
  'model-thread': 'src/models/thread/main.ts',
};

const TOOLING = ['package-lock.json', 'scripts/build.mjs', 'scripts/steps.mjs'];
const SOURCES = ['src', 'tsconfig.json'];

const STEPS = [
  { name: 'kernels', inputs: ['kernels'], outputs: ['kernels.wasm'] },
  { name: 'bundles', inputs: SOURCES, outputs: Object.keys(ENTRY_POINTS).map((name) => `${name}.js`) },
  { name: 'console', inputs: ['console', 'src/backend/routes'], outputs: ['console/app.js', 'console/app.css'] },
  { name: 'demo', inputs: ['scripts/demo-data.mjs'], outputs: ['demo/foods.ndjson', 'demo/earthquakes.ndjson'] },
  { name: 'types', inputs: SOURCES, outputs: ['types/ballast.d.ts'] },
];

/** The steps whose outputs are missing, or whose inputs have changed since `markDone` was called. */
export function outdatedSteps({ types }) {
  return STEPS.filter(({ name }) => types || name !== 'types').flatMap(({ name, inputs, outputs }) => {
    const stamp = join(ROOT, '.cache', 'build', name);
    const digest = digestOf([...inputs, ...TOOLING]);
    const built = existsSync(stamp) && outputs.every((output) => existsSync(join(ROOT, 'dist', output)));
    if (built && readFileSync(stamp, 'utf8') === digest) return [];
    const markDone = () => {
      mkdirSync(dirname(stamp), { recursive: true });
      writeFileSync(stamp, digest);
    };
    return [{ name, markDone }];
  });
}

function digestOf(paths) {
  const hash = createHash('sha1');
  for (const file of paths.flatMap(filesAt)) hash.update(`${file}\0`).update(readFileSync(join(ROOT, file)));
  return hash.digest('hex');
}

function filesAt(path) {
  if (!statSync(join(ROOT, path)).isDirectory()) return [path];
  const names = readdirSync(join(ROOT, path)).filter((name) => !name.startsWith('.') && !name.endsWith('.test.ts'));
  return names.sort().flatMap((name) => filesAt(`${path}/${name}`));
}
