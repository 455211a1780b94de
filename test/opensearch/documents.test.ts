import { describe, test } from 'vitest';
import { documentRound } from './harness/document-round.ts';
import { usePair } from './harness/pair.ts';
import { ROUNDS } from './harness/run.ts';

describe.each(ROUNDS)('documents, ROUND=%i', (round) => {
  const pair = usePair();
  test('a sequence of reads and writes', () => documentRound(pair, round, 120));
});
