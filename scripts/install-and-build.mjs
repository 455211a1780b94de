import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { outdatedSteps, ROOT } from './steps.mjs';

const INSTALLING = 'INSTALLING_FOR_BALLAST';

/** Installs and builds in child processes, so that the caller stays small. Exits if either fails. */
export function prepare({ types = false, build = true } = {}) {
  // npm calls this again at the end of the install below, since that is how an install from git gets built.
  if (process.env[INSTALLING]) return;
  if (!isInstalled()) {
    console.error('Installing packages');
    // The compilers are dev dependencies, which NODE_ENV=production would leave out.
    run('npm', ['ci', '--include=dev', '--no-audit', '--no-fund'], {
      shell: process.platform === 'win32',
      env: { ...process.env, [INSTALLING]: '1' },
    });
  }
  if (build && outdatedSteps({ types }).length > 0) {
    run(process.execPath, ['scripts/build.mjs', ...(types ? ['--types'] : [])]);
  }
}

/** Compares the lock file with npm's own record of what it last installed. */
function isInstalled() {
  const record = 'node_modules/.package-lock.json';
  if (!existsSync(join(ROOT, record))) return false;
  const installed = packagesIn(record);
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional }]) => path === '' || optional || installed[path]?.version === version,
  );
}

function packagesIn(lockFile) {
  return JSON.parse(readFileSync(join(ROOT, lockFile), 'utf8')).packages;
}

function run(command, args, options) {
  // Standard output is left to the command that the user asked for.
  const { status, error } = spawnSync(command, args, { cwd: ROOT, stdio: ['ignore', 2, 2], ...options });
  if (error) console.error(`Cannot run ${command}: ${error.message}`);
  if (status !== 0) process.exit(status ?? 1);
}
