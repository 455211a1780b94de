import { describe, test } from 'vitest';
import { RawJson, type JsonOutput, type JsonOutputObject } from '../../src/json/value.ts';
import { Random } from '../support/random.ts';
import { createIndex, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { ROUNDS, SEED } from './harness/run.ts';

const VALUES: JsonOutput[] = [
  ...['ship', '', '12', '1.5', 'true', 12, -1.5, 2n ** 63n - 1n, new RawJson('1.0'), new RawJson('1e3'), true, null],
  ...['2020-02-29', '2020-02-29T12:00:00+01:00', '2020-02', '2020', '2020/02/29', '2020/02/29 12:00:00', '2020-02-30'],
  ...[
    [],
    [null],
    [null, 3],
    [1, 2.5],
    [2.5, 1],
    [['a'], 'b'],
    {},
    { a: null },
    { a: { b: 1 } },
    [{ a: 1 }, { b: 'x' }],
  ],
];

/** Writes each document to a new index, and compares the answer and the mapping after each. */
function testWrites(name: string, mappings: JsonOutputObject | undefined, documents: JsonOutputObject[]): void {
  describe(name, () => {
    const pair = usePair();
    const index = `${PREFIX}dynamic`;
    test('gives the same mapping', async () => {
      await pair.succeed(createIndex(index, mappings));
      for (const [id, body] of documents.entries()) {
        await pair.agree({ route: `PUT /${index}/_doc/${id}`, body });
        await pair.succeed({ route: `GET /${index}/_mapping` });
      }
    });
  });
}

const everyValue = Object.fromEntries(VALUES.map((value, i) => [`f${i}`, value]));

testWrites('every kind of value', undefined, [everyValue]);
testWrites('date_detection off', { date_detection: false }, [everyValue]);
testWrites('dynamic: false', { dynamic: false, properties: { open: { type: 'object', dynamic: true } } }, [
  { a: 1, open: { b: 1 } },
]);
testWrites('dynamic: strict', { dynamic: 'strict', properties: { loose: { type: 'object', dynamic: false } } }, [
  { loose: { b: 1 } },
  { a: 1 },
]);
testWrites('enabled: false', { properties: { opaque: { type: 'object', enabled: false } } }, [
  { opaque: { a: 1 } },
  { opaque: 'text' },
]);

// The names are few, so that later values meet the types that earlier ones chose.
for (const round of ROUNDS) {
  const random = new Random(SEED, round, 'dynamic mapping');
  const names = ['a', 'b', 'c', 'd', 'e', 'f.a', 'f.b.c', 'é ü'];
  const documents = random.list(20, 20, () => ({ [random.pick(names)]: random.pick(VALUES) }));
  testWrites(`random documents, ROUND=${round}`, undefined, documents);
}
