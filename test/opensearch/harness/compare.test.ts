import { describe, expect, test } from 'vitest';
import { parseJson } from '../../../src/json/parse.ts';
import type { Json, JsonObject } from '../../../src/json/value.ts';
import { firstDifference } from './compare.ts';
import { alignTies } from './ties.ts';

describe('comparing answers', () => {
  const differsAt = (a: string, b: string) =>
    firstDifference({ status: 200, body: parseJson(a) }, { status: 200, body: parseJson(b) })?.path;

  test.each([
    ['{"took":1,"a":1.0}', '{"a":1,"took":9}', undefined],
    ['{"a":9007199254740993}', '{"a":9007199254740992}', 'body.a'],
    ['{"a":[1]}', '{"a":[1,2]}', 'body.a.1'],
    ['{}', '{"a":null}', 'body.a'],
    ['{"a":[]}', '{"a":{}}', 'body.a'],
    ['{"_score":2.0001}', '{"_score":2}', undefined],
    ['{"_score":2.001}', '{"_score":2}', 'body._score'],
    ['{"aggregations":{"sum_0":{"value":0.30000000000000004}}}', '{"aggregations":{"sum_0":{"value":0.3}}}', undefined],
    ['{"error":{"type":"a","reason":"x"}}', '{"error":{"type":"a","reason":"y"}}', undefined],
    ['{"error":{"root_cause":[{"type":"a"}]}}', '{"error":{"root_cause":[{"type":"b"}]}}', 'body.error.root_cause'],
  ])('%s and %s differ at %s', (a, b, path) => expect(differsAt(a, b)).toBe(path));
});

describe('ties', () => {
  const scores: Record<string, number> = { a: 3, b: 2, c: 2, d: 2, e: 1 };

  async function accepts(expected: string, actual: string, sort?: Json): Promise<boolean> {
    const hit = (id: string): JsonObject => ({
      _id: id,
      ...(sort ? { sort: [scores[id], id] } : { _score: scores[id] }),
    });
    const lookUp = async (ids: string[]) => ids.filter((id) => id in scores).map(hit);
    const body = [...actual].map(hit);
    const aligned = await alignTies([...expected].map(hit), body, sort, lookUp);
    return !firstDifference({ status: 200, body: aligned }, { status: 200, body });
  }

  test.each(['acb', 'adc'])('%s may stand for abc', async (page) => expect(await accepts('abc', page)).toBe(true));

  test.each(['bac', 'abb', 'abe', 'abz', 'ab'])('%s may not', async (page) => {
    expect(await accepts('abc', page)).toBe(false);
  });

  test('a later sort key decides them', async () => {
    expect(await accepts('abc', 'acb', ['_score', 'name'])).toBe(false);
  });
});
