import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { spawnBallast } from '../support/ballast.ts';
import { run } from './run.ts';

const FOLDER = process.env.STORIES ?? fileURLToPath(new URL('../../../shared/conformance', import.meta.url));
const LEFT_OUT = ['snapshot', 'repositories', 'ism/'];

test("the stories of OpenSearch's API specification pass", async () => {
  const { url } = await spawnBallast();
  const output = await run(process.execPath, join(FOLDER, 'run.mjs'), url, `^(?!.*(${LEFT_OUT.join('|')}))`);
  expect(output).toMatch(/^stories: [1-9]\d* passed, 0 failed$/m);
});
