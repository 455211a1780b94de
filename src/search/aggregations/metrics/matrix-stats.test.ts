import { expect, test } from 'vitest';
import { buildIndex, searchIn } from '../../../../test/support/index-fixture.ts';
import { resetRun } from '../../../script/runtime/run.ts';

const properties = { depth: { type: 'integer' }, constructor: { type: 'integer' } };
const index = buildIndex({ properties, segments: [[1, 3].map((n) => ({ depth: n, constructor: 10 * n }))] });

async function meansOf(fields) {
  const { aggregations } = await searchIn(index, { aggs: { matrix: { matrix_stats: { fields } } } });
  return aggregations.matrix.fields.map(({ mean }) => mean);
}

test('a field may be named like a member of every object', async () => {
  expect(await meansOf(['constructor'])).toEqual([20]);
});

test('it spends nothing of the budget of scripts, which only a script would renew', async () => {
  resetRun();
  expect(await meansOf(['depth'])).toEqual([2]);
  expect(resetRun()).toBe(0);
});
