import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { spawnBallast, tempFolder } from '../support/ballast.ts';
import { run } from './run.ts';

const FOLDER = process.env.STORIES ?? fileURLToPath(new URL('../../../shared/conformance', import.meta.url));

test("the stories of OpenSearch's API specification pass", async () => {
  const { url } = await spawnBallast({ args: ['-E', `path.repo=${tempFolder()}`] });
  const output = await run(process.execPath, join(FOLDER, 'run.mjs'), url);
  expect(output).toMatch(/^stories: [1-9]\d* passed, 0 failed$/m);
});
