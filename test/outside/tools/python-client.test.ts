import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { spawnBallast, tempFolder } from '../../support/ballast.ts';
import { run } from '../run.ts';

const SCRIPT = fileURLToPath(new URL('python_client.py', import.meta.url));

test.each(['8.19.3', '9.6.2'])('the Python client %s loads, scans and searches', async (version) => {
  const environment = tempFolder();
  const python = join(environment, 'bin', 'python');
  await run('python3', '-m', 'venv', environment);
  await run(python, '-m', 'pip', 'install', '--quiet', '--no-compile', `elasticsearch==${version}`);
  const { url } = await spawnBallast();
  expect(await run(python, SCRIPT, url)).toMatch(/^Ran [1-9]\d* tests.*^OK$/ms);
});
