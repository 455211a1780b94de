import { describe } from 'vitest';
import { usePair } from './harness/pair.ts';
import { ROUNDS } from './harness/run.ts';
import { searchRound } from './harness/search-round.ts';

describe.each(ROUNDS)('searches, ROUND=%i', (round) => searchRound(usePair(), round, 50));
