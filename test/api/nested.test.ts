import { expect, test } from 'vitest';
import { tempFolder } from '../support/ballast.ts';
import { serve } from '../support/client.ts';
import { Random } from '../support/random.ts';

const MAPPINGS = { properties: { crates: { type: 'nested', properties: { tins: { type: 'nested' } } } } };

test('nested objects stay with their documents through changes, refusals, merges and a crash', async () => {
  const data = tempFolder();
  let server = await serve({ data });
  await server.ok('PUT /holds', { mappings: MAPPINGS });
  const random = new Random('holds');
  const model = new Map();
  const hold = (n) => ({
    // Some are larger than a window.
    crates: random.list(0, n % 40 === 0 ? 900 : 3, () => ({
      weight: random.int(0, 9),
      tins: random.list(0, 3, () => ({ weight: random.int(0, 9) })),
    })),
    n,
  });

  const check = async () => {
    await server.ok('POST /holds/_refresh');
    expect(await server.count('holds')).toBe(model.size);
    const weight = random.int(0, 9);
    const tins = { nested: { path: 'crates.tins', query: { term: { 'crates.tins.weight': weight } } } };
    const filter = [{ term: { 'crates.weight': weight } }, tins];
    const nested = {
      path: 'crates',
      score_mode: 'sum',
      query: { constant_score: { filter: { bool: { filter } } } },
      inner_hits: { size: 1 },
    };
    const { hits } = await server.ok('POST /holds/_search', {
      query: { nested },
      sort: 'n',
      size: 500,
      track_scores: true,
    });
    const matches = (crate) => crate.weight === weight && crate.tins.some((tin) => tin.weight === weight);
    const expected = [...model.values()].filter(({ crates }) => crates.some(matches)).sort((a, b) => a.n - b.n);
    expect(expected.length).toBeGreaterThan(0);
    expect(
      hits.hits.map(({ _source, _score, inner_hits }) => {
        const [first] = inner_hits.crates.hits.hits;
        return [_source, _score, first._nested.offset, first._source];
      }),
    ).toEqual(
      expected.map((each) => [
        each,
        each.crates.filter(matches).length,
        each.crates.findIndex(matches),
        each.crates.find(matches),
      ]),
    );
  };

  for (let round = 0; round < 6; round++) {
    const lines = random.list(200, 200, () => {
      const n = random.int(0, 300);
      if (random.chance(0.2)) return (model.delete(n), [{ delete: { _id: n } }]);
      if (round > 0 && random.chance(0.1))
        return [{ index: { _id: n } }, { crates: [...hold(1).crates, { weight: 'heavy' }] }];
      return [{ index: { _id: n } }, model.set(n, hold(n)).get(n)];
    });
    expect((await server.send('POST /holds/_bulk', lines.flat())).status).toBe(200);
    if (round === 2) await server.ok('POST /holds/_forcemerge?max_num_segments=1');
    if (round === 3) {
      await server.kill('SIGKILL');
      server = await serve({ data });
    }
    const [[id, source]] = model;
    expect((await server.ok(`GET /holds/_doc/${id}`))._source).toEqual(source);
    await check();
  }
});
