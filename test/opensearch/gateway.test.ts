import { describe, test } from 'vitest';
import { documentRound } from './harness/document-round.ts';
import { usePair } from './harness/pair.ts';
import { searchRound } from './harness/search-round.ts';
import { testRefusals } from './refusals/refusals.ts';

describe('through `ballast serve --cluster`', () => {
  describe.each([0, 1])('searches, ROUND=%i', (round) => searchRound(usePair('gatewayUrl'), round, 25));

  describe('documents', () => {
    const pair = usePair('gatewayUrl');
    test('a sequence of reads and writes', () => documentRound(pair, 0, 120));
  });

  describe('refusals', () => testRefusals(usePair('gatewayUrl')));
});
