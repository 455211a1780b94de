import { describe, expect, it } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../test/support/index-fixture.ts';

const properties = {
  title: { type: 'text' },
  body: { type: 'text' },
  tag: { type: 'keyword' },
  size: { type: 'integer' },
  price: { type: 'float' },
  day: { type: 'date' },
};
const docs = [
  { title: 'the ship sails', body: 'a ship in a storm', tag: 'Bay-7', size: 1, price: 0.1, day: '2020-01-01' },
  { title: 'sails of the ship', body: 'shop by the sea', tag: 'bay-12', size: 2, price: 20, day: '2020-01-05' },
  { title: 'sheep shop', body: 'a sea a storm a sea', tag: ['cove', 'Éire'], size: [4, 9], day: '2020-02-01' },
  { title: 'storm', body: 'ships and sails', size: 3 },
];
const index = buildIndex({ properties, segments: [docs.slice(0, 1), docs.slice(1)], name: 'scored-harbour' });

/** The scores, by document, are those of OpenSearch 3.5. The index's name is part of a random score's seed. */
const ANSWERS = [
  [{ wildcard: { tag: { value: '\\BAY*', case_insensitive: true } } }, { 0: 1 }],
  [{ prefix: { tag: { value: 'BAY', case_insensitive: true } } }, { '0': 1, '1': 1 }],
  [{ term: { tag: { value: 'COVE', case_insensitive: true } } }, { '2': 1 }],
  [{ wildcard: { title: 'sh?p' } }, { '0': 1, '1': 1, '2': 1 }],
  [{ regexp: { tag: '.ay-<8-20>' } }, { '1': 1 }],
  [{ regexp: { tag: { value: 'é.*', case_insensitive: true } } }, { '2': 1 }],
  [{ regexp: { tag: { value: '~(.ay.*)&.{4}', flags: 'COMPLEMENT|INTERSECTION' } } }, { '2': 1 }],
  [{ fuzzy: { title: 'shpi' } }, { '0': 0.48054, '1': 0.41741 }],
  [{ match: { title: { query: 'shep', fuzziness: 2 } } }, { '0': 0.69412, '1': 0.60292, '2': 1.13237 }],
  [{ match_phrase: { title: { query: 'ship sails', slop: 4 } } }, { '0': 1.28145, '1': 0.31442 }],
  [{ match_phrase: { body: { query: 'a a sea', slop: 3 } } }, { '2': 1.91845 }],
  [{ match_phrase_prefix: { title: 'the sh' } }, { '0': 3.50728, '1': 3.04647 }],
  [{ match_bool_prefix: { body: 'storm sh' } }, { '0': 1.66301, '1': 1, '2': 0.60997, '3': 1 }],
  [{ multi_match: { query: 'storm sails', type: 'cross_fields', operator: 'and' } }, { '0': 1.30373, '3': 0.88569 }],
  [{ query_string: { query: 'ship AND NOT size:>1 OR tag:c*^3' } }, { '0': 1.15163 }],
  [
    { query_string: { query: 'title:(storm "the ship"~1) day:[2020-02-01 TO *]' } },
    { '0': 1.28145, '1': 1.11308, '2': 1, '3': 1.59563 },
  ],
  [
    { simple_query_string: { query: '(ship | shop~1) + -"a storm', fields: ['title^2', 'body'] } },
    { '0': 5.84509, '2': 3.13641, '3': 3.19125 },
  ],
  [{ simple_query_string: { query: 'sail* -storm', default_operator: 'and' } }, { '1': 2 }],
  [
    { function_score: { field_value_factor: { field: 'price', modifier: 'log1p', missing: 9 } } },
    { '0': 0.04139, '1': 1.32222, '2': 1, '3': 1 },
  ],
  [
    { function_score: { gauss: { day: { origin: '2020-01-02', scale: '10d' } }, min_score: 0.5 } },
    { '0': 0.99309, '1': 0.93952, '3': 1 },
  ],
  [
    { function_score: { linear: { size: { origin: 0, scale: 5 }, multi_value_mode: 'avg' } } },
    { '0': 0.9, '1': 0.8, '2': 0.35, '3': 0.7 },
  ],
  [
    { function_score: { random_score: { seed: 7, field: '_seq_no' } } },
    { '0': 0.34481, '1': 0.98168, '2': 0.42001, '3': 0.7862 },
  ],
  [
    { function_score: { random_score: { seed: 'keel', field: 'tag' } } },
    { '0': 0.41302, '1': 0.36557, '2': 0.7383, '3': 0.01803 },
  ],
  [
    { function_score: { random_score: { seed: -5000000000, field: 'price' } } },
    { '0': 0.35566, '1': 0.03744, '2': 0.0517, '3': 0.0517 },
  ],
  [{ function_score: { random_score: { seed: -3 } } }, { '0': 0.98239, '1': 0.08194, '2': 0.05247, '3': 0.99577 }],
];

async function scoresOf(query, searched = asRemote(index)) {
  const { hits } = await searchIn(searched, { query });
  return Object.fromEntries(hits.hits.map(({ _id, _score }) => [_id, _score]));
}

describe('a query', () => {
  it.each(ANSWERS)('%j scores as in OpenSearch', async (query, scores) => {
    const close = Object.entries(scores).map(([id, score]) => [id, expect.closeTo(score, 4)]);
    expect(await scoresOf(query)).toEqual(Object.fromEntries(close));
  });

  it('spreads random scores without a seed between 0 and 1', async () => {
    const scores = Object.values(await scoresOf({ function_score: { random_score: {} } }));
    expect(new Set(scores.filter((score) => score >= 0 && score < 1)).size).toBe(docs.length);
  });

  it('does not fail on a value that only deleted or filtered documents lack', async () => {
    const priced = { function_score: { field_value_factor: { field: 'price' } } };
    const filtered = { bool: { must: priced, filter: { exists: { field: 'price' } } } };
    const pruned = buildIndex({ properties, segments: [docs], isDeleted: (id) => id > 1 });
    expect(await scoresOf(filtered)).toEqual({ 0: 0.1, 1: 20 });
    expect(await scoresOf(priced, pruned)).toEqual({ 0: 0.1, 1: 20 });
  });

  it.each([
    ['Missing value', { function_score: { field_value_factor: { field: 'price' } } }],
    ['negative scores', { function_score: { script_score: { script: '-1' } } }],
    ['must specify either [source]', { terms_set: { tag: { terms: ['a'], minimum_should_match_script: {} } } }],
    ['nested more than', { query_string: { query: '('.repeat(5000) } }],
    ['nested more than', { simple_query_string: { query: 'a + b | '.repeat(40), fields: ['title'] } }],
    ['parts', { simple_query_string: { query: '+'.repeat(100_000) } }],
    ['too large', { multi_match: { query: 'ship', fields: ['title^1e39'] } }],
    ['characters long', { wildcard: { tag: '?'.repeat(10_000) } }],
  ])('is refused with "%s"', async (reason, query) => {
    const error = await scoresOf(query).catch((thrown) => thrown);
    expect(error.status).toBe(400);
    expect((error.cause ?? error).message).toContain(reason);
  });
});
