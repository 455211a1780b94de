import { describe, expect, it } from 'vitest';
import { buildIndex, cache } from '../../../test/support/index-fixture.ts';
import { PROPERTIES, randomDocument, randomQuery } from '../../../test/support/plain-search.ts';
import { Random } from '../../../test/support/random.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { Job, runNow } from '../../runtime/job.ts';
import { WINDOW_SIZE } from '../../segment/format.ts';
import { parseQuery } from '../queries/parse-query.ts';
import { Planner } from '../queries/planner.ts';
import { borrowBatch, startStep } from './batch.ts';
import { NO_FLOOR, NO_MATCH } from './matcher.ts';

/** Sums may be taken in another order, and rounded to floats. */
const ROUNDING = 1 + 2e-7;
const isClose = (a, b) => a === b || (a <= b * ROUNDING && b <= a * ROUNDING);

function freshBatch() {
  startStep(cache.arenaFor(0));
  return borrowBatch();
}

function collect(matcher, window, floor) {
  const batch = freshBatch();
  matcher.collect(window, batch, floor);
  return new Map(Array.from(batch.docs.subarray(0, batch.count), (doc, i) => [doc, batch.scores[i]]));
}

describe('a matcher', () => {
  it('probes, skips, bounds and counts in agreement with what it collects', () => {
    const setup = new Random('matchers');
    const docs = setup.list(6500, 6500, (id) => randomDocument(setup, id));
    const index = buildIndex({ properties: PROPERTIES, segments: [docs] });
    const kinds = new Set();
    for (let run = 0; run < 200; run++) {
      const random = new Random('matcher', run);
      const text = stringifyJson(randomQuery(random, random.int(0, 3)));
      const planner = new Planner(index, new Job(), { now: 0, size: 10, maxClauses: 1024 });
      const matcher = runNow(runNow(planner.planRoot(parseQuery(parseJson(text)), 1)).matcher(index.segments[0]));
      if (!matcher) continue;
      kinds.add(matcher.constructor.name);
      const matches = [];
      for (const window of random.shuffled([0, 1, 2, 3])) {
        const all = collect(matcher, window, NO_FLOOR);
        const found = (matches[window] = [...all.keys()]);
        expect(found.every((doc, i) => Math.floor(doc / WINDOW_SIZE) === window && !(doc <= found[i - 1]))).toBe(true);
        expect(Math.max(0, ...all.values()), text).toBeLessThanOrEqual(matcher.maxScore(window) * ROUNDING);

        const floor = random.pick([...all.values(), 0]);
        const passed = collect(matcher, window, floor);
        const isWrong = (doc) =>
          passed.has(doc) ? !isClose(passed.get(doc), all.get(doc)) : all.get(doc) > floor * ROUNDING;
        expect([...found, ...passed.keys()].filter(isWrong), text).toEqual([]);

        const batch = freshBatch();
        const share = random.pick([0.003, 0.2, 1]);
        for (let doc = window * WINDOW_SIZE; doc < Math.min(docs.length, (window + 1) * WINDOW_SIZE); doc++)
          if (random.chance(share)) batch.docs[batch.count++] = doc;
        const asked = [...batch.docs.subarray(0, batch.count)];
        const scores = borrowBatch().scores.fill(NaN);
        if (batch.count > 0) matcher.probe(batch, scores);
        expect(
          asked.filter((doc, i) => !isClose(scores[i], all.get(doc) ?? NO_MATCH)),
          text,
        ).toEqual([]);
      }
      const all = matches.flat();
      for (const from of random.list(8, 8, () => random.int(0, docs.length - 1))) {
        const candidate = matcher.firstCandidate(from);
        expect(candidate >= from && !all.some((doc) => doc >= from && doc < candidate), text).toBe(true);
      }
      if (matcher.isCountExact) expect(matcher.leastCount, text).toBe(all.length);
      else expect(matcher.leastCount, text).toBeLessThanOrEqual(all.length);
    }
    expect(kinds.size).toBeGreaterThanOrEqual(8);
  });
});
