import { describe } from 'vitest';
import { usePair } from './harness/pair.ts';
import { testRefusals } from './refusals/refusals.ts';

describe('refusals', () => testRefusals(usePair()));
