import { expect } from 'vitest';
import type { Json, JsonOutputObject } from '../../../src/json/value.ts';
import { member } from './compare.ts';
import type { Pair } from './pair.ts';
import type { Side } from './side.ts';
import { hitsOf } from './ties.ts';

const MOST_PAGES = 4;

/** Follows `search_after` on both servers. Returns how many pages had hits. */
export async function agreeOnPages(pair: Pair, route: string, body: JsonOutputObject): Promise<number> {
  let after: Json | undefined;
  for (let page = 0; page < MOST_PAGES; page++) {
    const [{ body: answer }] = await pair.agreeOnAll([{ route, body: { ...body, search_after: after } }]);
    after = hitsOf(answer).at(-1)?.sort;
    if (!after) return page;
  }
  return MOST_PAGES;
}

/** Scrolls on both servers. The sort must leave no ties. */
export async function agreeOnScroll(pair: Pair, route: string, body: JsonOutputObject): Promise<void> {
  const [expected, actual] = await Promise.all([pair.reference, pair.subject].map((side) => scroll(side, route, body)));
  expect(
    actual,
    `${route} ${JSON.stringify(body, (_, value) => (typeof value === 'bigint' ? `${value}` : value))}`,
  ).toEqual(expected);
}

async function scroll(side: Side, route: string, body: JsonOutputObject): Promise<unknown[]> {
  const pages = [await side.send({ route: `${route}?scroll=1m`, body })];
  const id = (): Json | undefined => member(pages.at(-1)!.body, '_scroll_id');
  while (pages.length < MOST_PAGES)
    pages.push(await side.send({ route: 'POST /_search/scroll', body: { scroll: '1m', scroll_id: id() } }));
  const cleared = await side.send({ route: 'DELETE /_search/scroll', body: { scroll_id: id() } });
  const seen = pages.map(({ status, body: page }) => [status, member(page, 'hits', 'total'), hitsOf(page)]);
  return [...seen, cleared.status];
}
