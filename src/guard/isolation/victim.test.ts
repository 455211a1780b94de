import { expect, test } from 'vitest';
import { chooseVictim } from './victim.ts';

const searches = [
  { name: 'largest', bytes: 100, started: 3 },
  { name: 'close', bytes: 95, started: 2 },
  { name: 'oldest', bytes: 10, started: 1 },
];

test.each([
  ['mem-first', 50, 'largest'],
  ['time-first', 0, 'oldest'],
  ['fair', 4, 'largest'],
  ['fair', 5, 'close'],
  ['fair', 90, 'oldest'],
])('%s with a slack of %i cancels the %s', (strategy, slack, name) => {
  expect(chooseVictim(searches, strategy, slack).name).toBe(name);
});
