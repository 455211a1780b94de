import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { extract } from 'tar';
import { expect, test } from 'vitest';
import { FIELD_TYPES } from '../../src/index/mapping/field-types.ts';
import { tempFolder } from '../support/ballast.ts';
import { clientOf } from '../support/client.ts';
import { FIELDS } from './contents.ts';
import { serveFolder } from './serve-folder.ts';

// An archive is never written again: users have folders like it.
const ARCHIVES = readdirSync(import.meta.dirname).filter((name) => name.endsWith('.tar.gz'));

test.each(ARCHIVES)('what %s holds opens whole, in another place', async (archive) => {
  const folder = tempFolder();
  await extract({ file: join(import.meta.dirname, archive), cwd: folder });
  const { authorization: admin, checks } = JSON.parse(readFileSync(join(folder, 'checks.json'), 'utf8'));
  const { url } = await serveFolder(folder);
  expect(checks.length).toBeGreaterThan(100);
  for (const { route, body, answer, authorization = admin } of checks) {
    const { json, text } = await clientOf(url, { authorization }).send(route, body);
    expect.soft(json, `${route} ${JSON.stringify(body)} ${text.slice(0, 300)}`).toMatchObject(answer);
  }
});

test('the next archive will have every type of field', () => {
  expect(FIELDS.map(([, { type }]) => type)).toEqual(expect.arrayContaining([...FIELD_TYPES.keys()]));
});
