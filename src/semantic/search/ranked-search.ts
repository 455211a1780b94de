import { performance } from 'node:perf_hooks';
import type { Backend, Call, Reply } from '../../backend/backend.ts';
import { changed, settled } from '../../backend/calls.ts';
import { jsonReply } from '../../backend/replies.ts';
import { javaFloat } from '../../json/java-number.ts';
import { rawElements, rawMembers } from '../../json/raw-members.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { RawJson, type JsonOutput, type JsonOutputObject } from '../../json/value.ts';
import { TARGET_PARAMS } from '../../request/inner-queries.ts';
import { keyOf, type Ranked } from './fusion.ts';
import type { QueryRewriter } from './query-rewriter.ts';
import { idsQuery, Ranker, type Ranking } from './ranker.ts';
import type { Retriever } from './retrievers.ts';

export interface RankedRequest {
  readonly retriever: Retriever;
  readonly from: number;
  readonly size: number;
  readonly depth: number;
  readonly showsRanks: boolean;
  /** The search's other members, rewritten. */
  readonly rest: JsonOutputObject;
}

type Members = Map<string, RawJson>;

const OF_EVERY_SEARCH = ['pit', 'timeout', 'indices_boost', 'post_filter', 'runtime_mappings'];
const OF_SUMMARY = ['aggs', 'aggregations', 'suggest', 'track_total_hits', 'stats'];
const PARAMS_OF_EVERY_SEARCH = [
  'index',
  'timeout',
  'search_type',
  'allow_partial_search_results',
  'cancel_after_time_interval',
  ...TARGET_PARAMS,
];
const PARAMS_OF_SUMMARY = /^(track_total_hits|rest_total_hits_as_int|typed_keys|stats|suggest_\w+)$/;

/**
 * A search whose hits a compound retriever ranks. It becomes a search for each leaf, then one that counts and aggregates
 * all that any of them matches, and one that fetches the page.
 */
export class RankedSearch {
  /** What any of the searches said about having been cut short. */
  private readonly mishaps: Members = new Map();

  constructor(
    private readonly call: Call,
    private readonly request: RankedRequest,
    private readonly below: Backend,
  ) {}

  async run(rewriter: QueryRewriter, began: number): Promise<Reply> {
    const { retriever, depth } = this.request;
    const ranker = new Ranker(rewriter, (body) => this.rank(body), this.request.rest.post_filter !== undefined);
    const ranking = await ranker.rank(retriever, { depth, filters: [] });
    const [summary, hits] = await Promise.all([this.summarize(ranking), this.fetch(ranking)]);
    const reply = new Map<string, JsonOutput>([...summary, ...this.mishaps]);
    const best = hits.length > 0 ? score(ranking.hits[0]) : null;
    const total = rawMembers(textIn(summary, 'hits')).get('total');
    return jsonReply(
      reply.set('took', Math.floor(performance.now() - began)).set('hits', { total, max_score: best, hits }),
    );
  }

  private async rank(body: JsonOutputObject): Promise<Ranked[]> {
    const reply = await this.search({ ...body, _source: false, track_total_hits: false }, () => false);
    const { hits } = JSON.parse(textIn(reply, 'hits')) as {
      hits: { _index: string; _id: string; _score: number | null }[];
    };
    return hits.map(({ _index: index, _id: id, _score }) => ({ index, id, score: _score ?? 0 }));
  }

  private summarize({ queries, sections }: Ranking): Promise<Members> {
    const own = pick(this.request.rest, (name) => OF_SUMMARY.includes(name));
    const query = queries.length > 0 ? { bool: { should: queries } } : undefined;
    return this.search({ ...own, query, knn: sections.length > 0 ? sections : undefined, size: 0 }, (name) =>
      PARAMS_OF_SUMMARY.test(name),
    );
  }

  private async fetch({ hits, shown }: Ranking): Promise<JsonOutput[]> {
    const { rest, from, size, showsRanks } = this.request;
    const page = hits.slice(from, from + size);
    const showsMatches = rest.highlight !== undefined || /"(_name|inner_hits)":/.test(stringifyJson(shown));
    const query = { bool: { filter: idsQuery(page), should: showsMatches ? shown : undefined } };
    const body = {
      ...pick(rest, (name) => !OF_SUMMARY.includes(name)),
      query,
      size: page.length,
      track_total_hits: false,
    };
    const reply = await this.search(
      body,
      (name) => !PARAMS_OF_SUMMARY.test(name) && name !== 'from' && name !== 'size',
    );
    const found = new Map<string, Members>();
    for (const { text } of rawElements(textIn(rawMembers(textIn(reply, 'hits')), 'hits'))) {
      const hit = rawMembers(text);
      const [index, id] = ['_index', '_id'].map((name) => JSON.parse(textIn(hit, name)) as string);
      found.set(keyOf({ index, id }), hit);
    }
    // A document may have been deleted meanwhile.
    return page.flatMap((ranked, i) => {
      const hit = found.get(keyOf(ranked))?.set('_score', score(ranked));
      if (hit && showsRanks) hit.set('_rank', new RawJson(String(from + i + 1)));
      return hit ? [hit] : [];
    });
  }

  private async search(own: JsonOutputObject, takesParam: (name: string) => boolean): Promise<Members> {
    const { call, request } = this;
    const params = pick(call.params, (name) => PARAMS_OF_EVERY_SEARCH.includes(name) || takesParam(name));
    const body = Buffer.from(
      stringifyJson({ ...pick(request.rest, (name) => OF_EVERY_SEARCH.includes(name)), ...own }),
    );
    const reply = await settled(
      await this.below.execute(changed(call, { action: 'search', params, body, isRead: true })),
    );
    const members = rawMembers(reply.body);
    for (const [name, value] of members)
      if ((name === 'timed_out' && value.text === 'true') || (name === '_shards' && value.text.includes('"failures"')))
        this.mishaps.set(name, value);
    return members;
  }
}

function pick<Value>(all: Readonly<Record<string, Value>>, keeps: (name: string) => boolean): Record<string, Value> {
  return Object.fromEntries(Object.entries(all).filter(([name]) => keeps(name)));
}

function textIn(members: Members, name: string): string {
  return (members.get(name) as RawJson).text;
}

function score(hit: Ranked): RawJson {
  return new RawJson(javaFloat(hit.score));
}
