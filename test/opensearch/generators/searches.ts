import type { JsonOutput, JsonOutputObject } from '../../../src/json/value.ts';
import type { Random } from '../../support/random.ts';
import { ndjson, PREFIX, type Call } from '../harness/calls.ts';
import { randomAggregations } from './aggregations.ts';
import type { Corpus } from './corpus.ts';
import { hasColumn } from './field.ts';
import { randomQuery } from './queries.ts';
import { OBJECT_PATHS, SERIAL } from './schema.ts';
import { randomSort } from './sorts.ts';

type SearchKind = (random: Random, corpus: Corpus) => Call;

/** Each is one test in every round. */
export const SEARCH_KINDS: Record<string, SearchKind> = {
  'leaf queries': (random, corpus) => ranked(random, corpus, 0),

  'compound queries': (random, corpus) => ranked(random, corpus, random.int(1, 3)),

  counts: (random, corpus) => ({
    route: `POST /${corpus.target(random)}/_count`,
    body: { query: randomQuery(random, corpus, random.int(0, 2)) },
  }),

  sorts: (random, corpus) =>
    search(random, corpus, {
      query: someQuery(random, corpus),
      sort: randomSort(random, corpus),
      _source: false,
      ...randomPage(random),
    }),

  'hit contents': (random, corpus) =>
    search(random, corpus, {
      query: someQuery(random, corpus),
      sort: [{ [SERIAL]: random.pick(['asc', 'desc']) }],
      _source: randomSourceFilter(random, corpus),
      docvalue_fields: random.maybe(0.5, () => randomDocValueFields(random, corpus)),
      version: random.sometimes(0.3, [true, false]),
      seq_no_primary_term: random.sometimes(0.3, [true, false]),
    }),

  aggregations: (random, corpus) =>
    search(random, corpus, {
      size: 0,
      query: someQuery(random, corpus),
      aggs: randomAggregations(random, corpus, random.pick([0, 1, 1, 2, 3])),
    }),

  'post filters and least scores': (random, corpus) => {
    // No score is likely to be within rounding of these.
    const least = corpus.shape.churn ? undefined : random.sometimes(0.5, [0, 0.137, 0.931, 2.317]);
    return search(random, corpus, {
      query: someQuery(random, corpus),
      post_filter: random.maybe(0.7, () => randomQuery(random, corpus, random.int(0, 1))),
      min_score: least,
      sort: [SERIAL],
      _source: false,
      // OpenSearch's shortcuts for aggregations over every document forget `min_score`.
      aggs: random.maybe(least ? 0 : 0.7, () => randomAggregations(random, corpus, 0)),
      ...randomPage(random),
    });
  },

  'queries in the URL': (random, corpus) => {
    const field = corpus.schema.pickField(random, ({ family }) => family === 'text');
    const q = String(field.value(random)).replace(/[^\p{L}\p{N}]+/gu, ' ');
    const options = random.pick(['', '&default_operator=AND', '&analyzer=whitespace', '&lenient']);
    const route = random.pick([`_search?sort=${SERIAL}&_source=false&`, '_count?']);
    return { route: `GET /${corpus.target(random)}/${route}q=${encodeURIComponent(q)}&df=${field.path}${options}` };
  },

  'several at once': (random, corpus) => ({
    route: `POST /${corpus.target(random)}/_msearch`,
    body: ndjson(
      random
        .list(1, 4, () => [
          { index: random.sometimes(0.5, [corpus.target(random), corpus.indices, `${PREFIX}absent`]) },
          { query: someQuery(random, corpus), sort: [SERIAL], _source: false },
        ])
        .flat(),
    ),
    ignore: ['took', 'skipped'],
  }),

  'hits with aggregations': (random, corpus) => {
    const { route, body } = ranked(random, corpus, random.int(0, 1));
    return { route, body: { ...(body as JsonOutputObject), aggs: randomAggregations(random, corpus, 1) } };
  },
};

function search(random: Random, corpus: Corpus, body: JsonOutputObject): Call {
  return { route: `POST /${corpus.target(random)}/_search`, body };
}

function ranked(random: Random, corpus: Corpus, depth: number): Call {
  return search(random, corpus, {
    query: randomQuery(random, corpus, depth),
    sort: corpus.shape.churn ? [SERIAL] : undefined,
    _source: false,
    ...randomPage(random),
  });
}

function randomDocValueFields(random: Random, { schema }: Corpus): JsonOutput[] {
  return random.list(1, 3, () => {
    const { path, family } = schema.pickField(random, hasColumn);
    const format = family === 'date' ? random.sometimes(0.5, ['epoch_millis', 'yyyy-MM-dd']) : undefined;
    return format ? { field: path, format } : random.pick([path, path, { field: path }, 'unmapped']);
  });
}

export function someQuery(random: Random, corpus: Corpus): JsonOutputObject | undefined {
  return random.maybe(0.55, () => randomQuery(random, corpus, random.pick([0, 0, 1])));
}

function randomPage(random: Random): JsonOutputObject {
  return {
    from: random.sometimes(0.2, [1, 7, 130]),
    size: random.chance(0.03) ? 3000 : random.sometimes(0.5, [0, 1, 3, 25, 150]),
    track_total_hits: random.sometimes(0.5, [true, true, false, 5, 100]),
  };
}

function randomSourceFilter(random: Random, { schema }: Corpus): JsonOutput | undefined {
  const pattern = (): string =>
    random.chance(0.5)
      ? schema.pickField(random).path
      : random.pick([...OBJECT_PATHS, 'hull.*', '*.deck.*', 't*', '*e', '*', 'unmapped']);
  const patterns = (): string[] => random.list(0, 3, pattern);
  const both = { includes: random.maybe(0.7, patterns), excludes: random.maybe(0.7, patterns) };
  return random.pick([undefined, true, false, pattern(), patterns(), both, both]);
}
