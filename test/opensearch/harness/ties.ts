import { parseJson } from '../../../src/json/parse.ts';
import { isJsonObject, type Json, type JsonObject } from '../../../src/json/value.ts';
import { bodyText, type Call } from './calls.ts';
import { isClose, member, SCORE_TOLERANCE } from './compare.ts';
import type { Answer, Side } from './side.ts';

const MAX_RESULT_WINDOW = 10_000;

/** The reference's hits for documents that its page did not hold. */
export type HitLookup = (ids: string[]) => Promise<JsonObject[]>;

export function hitsOf(body: Json): JsonObject[] {
  const hits = member(body, 'hits', 'hits');
  return Array.isArray(hits) ? hits.filter(isJsonObject) : [];
}

/** Applies `alignTies` to the reference's answer, if that has hits. */
export async function allowForTies(
  call: Call,
  expected: Answer,
  actual: Answer,
  reference: Pick<Side, 'send'>,
): Promise<void> {
  if (hitsOf(expected.body).length === 0) return;
  const search = parseJson(bodyText(call) ?? '{}') as JsonObject;
  const lookUp: HitLookup = async (values) => {
    const body = { ...search, aggs: undefined, from: 0, size: MAX_RESULT_WINDOW, post_filter: { ids: { values } } };
    return hitsOf((await reference.send({ route: call.route, body })).body);
  };
  const page = member(expected.body, 'hits') as JsonObject;
  page.hits = await alignTies(hitsOf(expected.body), hitsOf(actual.body), search.sort, lookUp);
}

/**
 * Hits that tie in score may come in any order, and any of them may fill the ends of a page. Returns the expected
 * hits with just those liberties taken as `actual` took them, so that the two lists can then be compared as they are.
 */
export async function alignTies(
  expected: JsonObject[],
  actual: JsonObject[],
  sort: Json | undefined,
  lookUp: HitLookup,
): Promise<JsonObject[]> {
  const keys = sort === undefined ? ['_score'] : [sort].flat();
  const scoreAt = keys.findIndex((key) => key === '_score' || member(key, '_score') !== undefined);
  if (scoreAt < 0 || expected.length !== actual.length) return expected;

  // A search that sorts by score alone has no sort values.
  const valueAt = (hit: JsonObject, i: number): Json | undefined => (hit.sort ? member(hit.sort, i) : hit._score);
  const sameValue = (a: JsonObject, b: JsonObject, i: number): boolean =>
    i === scoreAt ? isClose(valueAt(a, i), valueAt(b, i), SCORE_TOLERANCE) : valueAt(a, i) === valueAt(b, i);
  const tied = (a: JsonObject, b: JsonObject): boolean =>
    keys.slice(0, scoreAt + 1).every((_, i) => sameValue(a, b, i));

  // Where later keys break ties, only a score that was rounded differently excuses another order.
  const sameScores = expected.every((hit, i) => valueAt(hit, scoreAt) === valueAt(actual[i], scoreAt));
  if (scoreAt < keys.length - 1 && sameScores) return expected;

  const unused = new Map(expected.map((hit) => [nameOf(hit), hit]));
  const strangers = actual.filter((hit) => !unused.has(nameOf(hit))).map((hit) => String(hit._id));
  if (strangers.length > 0) for (const hit of await lookUp(strangers)) unused.set(nameOf(hit), hit);

  return actual.map((hit, i) => {
    const twin = unused.get(nameOf(hit));
    unused.delete(nameOf(hit));
    if (!twin || !tied(twin, expected[i])) return expected[i];
    // A score among the sort values has a score's tolerance too.
    if (!Array.isArray(twin.sort) || !sameValue(twin, hit, scoreAt)) return twin;
    return { ...twin, sort: twin.sort.with(scoreAt, valueAt(hit, scoreAt) ?? null) };
  });
}

function nameOf(hit: JsonObject): string {
  return `${String(hit._index)}/${String(hit._id)}`;
}
