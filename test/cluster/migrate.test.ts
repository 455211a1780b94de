import { expect, test } from 'vitest';
import { spawnBallast } from '../support/ballast.ts';
import { clientOf, serve } from '../support/client.ts';
import { furnish, migration, portraitOf } from '../support/migration.ts';

test('everything moves from the engine to a cluster and back', async () => {
  const [first, last] = (await Promise.all([spawnBallast(), spawnBallast()])).map(({ url }) => clientOf(url));
  const gateway = await serve();
  await furnish(first);
  const expected = await portraitOf(first);
  for (const [from, to] of [
    [first, gateway],
    [gateway, last],
  ]) {
    expect(await migration(from.url, to.url, '--batch', '400').run()).toMatchObject({ code: 0 });
    expect(await portraitOf(to)).toEqual(expected);
  }
});
