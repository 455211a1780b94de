import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { spawnProcess, tempFolder } from '../support/ballast.ts';
import { clientOf } from '../support/client.ts';
import { modelsFolder } from '../support/small-models.ts';
import { run } from './run.ts';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const PROGRAM = `import { startServer, type RunningServer } from 'ballast-search';

const server: RunningServer = await startServer({ port: 0, data: new URL('data', import.meta.url).pathname });
console.log(await (await fetch(server.url)).text());
await server.close();
// @ts-expect-error A port is a number.
void (() => startServer({ port: 'one' }));
`;

async function pack() {
  const folder = tempFolder();
  await run('npm', 'pack', ROOT, '--pack-destination', folder);
  return join(folder, readdirSync(folder)[0]);
}

test.each([
  ['a tarball', pack],
  ['the last commit', () => `git+${pathToFileURL(ROOT)}`],
])('%s installs into an empty folder, and works there', { timeout: 900_000 }, async (_, source) => {
  const folder = tempFolder();
  await run('npm', 'install', '--prefix', folder, '--no-audit', '--no-fund', await source());

  const ballast = join(folder, 'node_modules/.bin/ballast');
  const url = await spawnProcess([ballast, 'demo', '--port', '0', '--models', modelsFolder()], {}, folder).ready();
  expect(await run(ballast, 'search', 'earthquakes', 'alaska', '--url', url)).toContain('Alaska');
  expect(await run(ballast, 'search', 'foods', 'cheese', '--mode', 'semantic', '--url', url)).toMatch(/cheese/i);
  for (const file of ['', '/app.js', '/app.css'])
    expect((await clientOf(url).send(`GET /_console${file}`)).status).toBe(200);

  const compilerOptions = { module: 'nodenext', target: 'es2022', strict: true, types: [] };
  writeFileSync(join(folder, 'tsconfig.json'), JSON.stringify({ compilerOptions, files: ['program.mts'] }));
  writeFileSync(join(folder, 'program.mts'), PROGRAM);
  await run(join(ROOT, 'node_modules/.bin/tsc'), '-p', folder);
  expect(await run(process.execPath, join(folder, 'program.mjs'))).toContain('cluster_name');
});
