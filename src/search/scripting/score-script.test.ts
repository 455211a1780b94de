import { expect, test } from 'vitest';
import { asRemote, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { vectorIndex } from '../../../test/support/vector-fixture.ts';
import { SHAPES } from '../../../test/support/vector-shapes.ts';
import { parseValue } from '../../script/json-values.ts';
import { formulaOf } from './similarity-formula.ts';

const random = new Random('formulas');
const next = SHAPES.embeddings(random, 19);
const segments = [random.list(2500, 2500, next), random.list(300, 300, () => random.maybe(0.7, next))];
const index = vectorIndex(segments, { algorithm: 'FLAT' }, { isDeleted: (id) => id % 5 === 0 });
const params = { q: [...next()], f: 'v', half: 0.5, two: 2 };
const isFormula = (source) => formulaOf(source, () => parseValue(JSON.stringify(params))) !== undefined;
const HAS_VECTOR = { exists: { field: 'v', boost: 3 } };

async function scores(source, query = HAS_VECTOR, target = index) {
  const body = { query: { script_score: { query, script: { source, params } } }, size: 3000, _source: false };
  return (await searchIn(target, body)).hits.hits.map(({ _id, _score }) => [_id, _score]);
}

test.each([
  ["cosineSimilarity(params.q, 'v') + 1.0"],
  ["1 / (1 + l1norm(params.q, doc['v']))"],
  ['1 / (1 + l2norm(params["q"], doc[params.f]))'],
  ["double value = dotProduct(params.q, 'v'); return sigmoid(1, Math.E, -value);"],
  ["double d = dotProduct(params.q, 'v'); if (d < 0) { return 1 / (1 + -1 * d); } return d + 1;"],
  ["_score * params.half + params.two / (1 + l2Squared(params.q, doc['v'])) + Math.max(0, cosine(params.q, doc['v']))"],
  ["doc['v'].size() == 0 ? 0 : lInfNorm(params.q, doc['v'])", { match_all: {} }],
  ["double value = doc['v'].empty ? 7 : euclidean(params.q, 'v'); return value;", { match_all: {} }],
  ["if (doc['v'].size() > 0) { return l1Norm(params.q, doc['v']) } return 9", { match_all: {} }],
])('%s scores on the kernel as it does in the interpreter', async (source, query = HAS_VECTOR) => {
  const interpreted = `int unused = 0; ${source}`;
  expect([isFormula(source), isFormula(interpreted)]).toEqual([true, false]);
  const expected = await scores(interpreted, query);
  expect(expected.length).toBeGreaterThan(2000);
  expect(await scores(source, query, asRemote(index))).toEqual(expected);
});

test.each([
  "1 / 2 * cosineSimilarity(params.q, 'v')",
  "cosineSimilarity(params.q, 'v') + doc['n'].value",
  "doc['n'].size() == 0 ? 0 : l1norm(params.q, 'v')",
  "double l1norm(def a, def b) { return 1; } l1norm(params.q, 'v')",
  "float f = 1; l1norm(params.q, 'v') + f",
])('%s is left to the interpreter', (source) => expect(isFormula(source)).toBe(false));

test.each([
  ["l1norm(params.q, 'v')", "doesn't have a value for a vector field"],
  ["l1norm(params.two, 'v')", 'must be an array of numbers'],
  ["l1norm([1, 2], 'v')", 'has [2] dimensions'],
  ["l1norm(params.q, 'n')", 'does not hold dense vectors'],
  ["hamming(params.q, 'v')", 'does not apply to the float vectors'],
])('%s fails: %s', async (source, reason) => {
  const error = await scores(source, { match_all: {} }).catch((thrown) => thrown);
  expect([error.status, JSON.stringify(error.toData())]).toEqual([400, expect.stringContaining(reason)]);
});

test.each([
  ["double near(def q) { l1norm(q, 'v') + randomScore(7) } near(params.q)"],
  ["double near(def q, int doc) { l1norm(q, 'v') + randomScore(7) } near(params.q, 1)"],
])('a helper in a function sees the document: %s', async (source) => {
  const expected = await scores("l1norm(params.q, 'v') + randomScore(7)");
  expect(expected.length).toBeGreaterThan(2000);
  expect(await scores(source)).toEqual(expected);
});
