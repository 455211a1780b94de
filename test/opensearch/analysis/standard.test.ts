import { beforeAll, describe, expect, test } from 'vitest';
import type { JsonObject, JsonOutputObject } from '../../../src/json/value.ts';
import { Random } from '../../support/random.ts';
import { AWKWARD_WORDS } from '../generators/words.ts';
import { createIndex, ndjson, PREFIX, type Call } from '../harness/calls.ts';
import { member } from '../harness/compare.ts';
import { usePair } from '../harness/pair.ts';
import { ROUNDS, SEED } from '../harness/run.ts';

const INDEX = `${PREFIX}analysis`;

/** Letters, digits, the marks that may join them, and others, to be thrown together. */
const CHARACTERS = [...'abZ019  .,:;\'’_-"/@éİΣßжאב東のカーก한😀', '\u0301', '\u200d', '\u00a0', '\n'];

describe('the standard analyzer', () => {
  const pair = usePair();
  const random = new Random(SEED, 'analysis');
  const jumbles = ROUNDS.flatMap(() => random.list(15, 15, () => random.list(2, 9, () => random.pick(CHARACTERS))));
  const texts = [
    ...AWKWARD_WORDS,
    '',
    '...',
    'x'.repeat(255),
    'y'.repeat(600),
    ...jumbles.map((jumble) => jumble.join('')),
  ];
  const search = (query: JsonOutputObject): Call => ({
    route: `POST /${INDEX}/_search`,
    body: { query, size: 10_000 },
  });

  beforeAll(async () => {
    await pair.succeed(createIndex(INDEX, { properties: { text: { type: 'text' } } }));
    const body = ndjson(texts.flatMap((text, i) => [{ index: { _id: String(i) } }, { text }]));
    await pair.succeed({ route: `POST /${INDEX}/_bulk?refresh=true`, body });
  });

  // A token too many shows too: it changes the lengths, and so the scores.
  test("indexes each of OpenSearch's tokens", async () => {
    const tokens = new Set<string>();
    for (const text of texts) {
      const { body } = await pair.reference.send({ route: 'POST /_analyze', body: { analyzer: 'standard', text } });
      for (const { token } of member(body, 'tokens') as JsonObject[]) tokens.add(String(token));
    }
    expect(tokens.size).toBeGreaterThan(AWKWARD_WORDS.length);
    await pair.agreeOnAll([...tokens].map((text) => search({ term: { text } })));
  });

  test('a text exists even without words, and null does not', async () => {
    await pair.succeed({ route: `PUT /${INDEX}/_doc/null?refresh=true`, body: { text: null } });
    // OpenSearch's total leaves out the texts without words that its hits include.
    await pair.succeed({ ...search({ exists: { field: 'text' } }), ignore: ['total'] });
  });

  test('finds each text as a phrase', async () => {
    await pair.agreeOnAll(texts.map((text) => search({ match_phrase: { text } })));
  });
});
