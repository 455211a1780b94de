import { expect, test } from 'vitest';
import { buildIndex, searchIn } from '../../../test/support/index-fixture.ts';

const properties = { title: { type: 'text' }, v: { type: 'dense_vector', dims: 2, index: false } };
const index = buildIndex({ properties, segments: [[{ title: 'grey ship', v: [1, 0] }]] });

test('the filter of a search for vectors is not highlighted', async () => {
  const knn = { field: 'v', query_vector: [1, 0], filter: { match: { title: 'grey' } } };
  const query = { bool: { must: [{ knn }, { match: { title: 'ship' } }] } };
  const { hits } = await searchIn(index, { query, highlight: { fields: { title: {} } } });
  expect(hits.hits[0].highlight).toEqual({ title: ['grey <em>ship</em>'] });
});
