import { expect, test } from 'vitest';
import { Random } from '../support/random.ts';
import { createIndex, ndjson, PREFIX } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';
import { SEED } from './harness/run.ts';

const pair = usePair();
const TYPES = {
  word: 'keyword',
  whole: 'long',
  part: 'double',
  day: 'date',
  flag: 'boolean',
  serial: 'integer',
  note: 'text',
};
const properties = Object.fromEntries(Object.entries(TYPES).map(([name, type]) => [name, { type }]));
let made = 0;

function sortedIndex(sort) {
  const { route, body } = createIndex(`${PREFIX}sorted-${made++}`, { properties });
  return { index: route.slice(5), call: { route, body: { ...body, settings: { ...body.settings, sort } } } };
}

test.each([0, 1, 2, 3, 4, 5])('documents stand in the same order: %i', async (round) => {
  const random = new Random(SEED, 'index sort', round);
  const field = [...random.shuffled(['word', 'whole', 'part', 'day', 'flag']).slice(0, 2), 'serial'];
  const each = (choices) => random.maybe(0.7, () => field.map(() => random.pick(choices)));
  const { index, call } = sortedIndex({
    field,
    order: each(['asc', 'desc']),
    missing: each(['_first', '_last']),
    mode: each(['min', 'max']),
  });
  await pair.succeed(call);
  const some = (choices) => random.list(0, 2, () => random.pick(choices));
  for (const first of [0, 100]) {
    const lines = random.list(100, 100, (i) => [
      { index: { _id: first + i } },
      {
        word: some(['a', 'b', 'é', '']),
        whole: some([-1, 0, 2n ** 60n, 2n ** 60n + 1n]),
        part: some([-0.5, 1.5, 9]),
        day: some([0, 1e12]),
        flag: some([true, false]),
        serial: first + i,
      },
    ]);
    await pair.succeed({ route: `POST /${index}/_bulk?refresh`, body: ndjson(lines.flat()) });
  }
  await pair.succeed({ route: `POST /${index}/_forcemerge?max_num_segments=1` });
  await pair.succeed({ route: `POST /${index}/_refresh` });
  await pair.succeed({ route: `POST /${index}/_search`, body: { size: 200, sort: '_doc' } });
});

test.each([
  { field: 'absent' },
  { field: 'note' },
  { field: 'word', order: ['asc', 'desc'] },
  { field: 'word', order: 'upwards' },
  { field: 'word', missing: 'x' },
  { field: 'word', mode: 'avg' },
])('%j is refused', async (sort) => {
  expect((await pair.agree(sortedIndex(sort).call)).status).toBe(400);
});
