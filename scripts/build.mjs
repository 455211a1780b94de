// Builds dist/: the WebAssembly kernels, the bundles and the type declarations.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { build } from 'esbuild';

const ENTRY_POINTS = {
  cli: 'src/cli/main.ts',
  ballast: 'src/ballast.ts',
  'search-thread': 'src/engine/search-thread/main.ts',
  'write-thread': 'src/engine/write-thread/main.ts',
  'merge-thread': 'src/engine/merge-thread/main.ts',
};

execFileSync('npx', ['asc', '--config', 'kernels/asconfig.json'], { stdio: 'inherit' });
await build({
  entryPoints: Object.fromEntries(Object.entries(ENTRY_POINTS).filter(([, path]) => existsSync(path))),
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20',
});
