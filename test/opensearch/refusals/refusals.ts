import { beforeAll, describe, expect, test } from 'vitest';
import { member } from '../harness/compare.ts';
import type { Pair } from '../harness/pair.ts';
import { BAD_AGGREGATIONS } from './aggregations.ts';
import { BAD_BULKS, BAD_DOCUMENTS } from './documents.ts';
import { FIXTURE, type Refusals } from './fixture.ts';
import { BAD_INDEX_CALLS } from './indices.ts';
import { BAD_PATTERN_AND_SCORING_QUERIES } from './queries.ts';
import { BAD_QUERIES, BAD_SEARCHES } from './searches.ts';

const TABLES: Record<string, Refusals> = {
  indices: BAD_INDEX_CALLS,
  documents: BAD_DOCUMENTS,
  bulk: BAD_BULKS,
  searches: BAD_SEARCHES,
  queries: BAD_QUERIES,
  'pattern and scoring queries': BAD_PATTERN_AND_SCORING_QUERIES,
  aggregations: BAD_AGGREGATIONS,
};

/** Declares a test for each bad call: both servers refuse it, with the same status and error types. */
export function testRefusals(pair: Pair): void {
  beforeAll(async () => {
    for (const call of FIXTURE) await pair.succeed(call);
  });

  describe.each(Object.keys(TABLES))('%s', (table) => {
    test.each(Object.entries(TABLES[table]))('%s', async (_name, call) => {
      const { status, body } = await pair.agree(call);
      expect(status).toBeLessThan(500);
      expect(status >= 400 || member(body, 'errors')).toBe(true);
    });
  });
}
