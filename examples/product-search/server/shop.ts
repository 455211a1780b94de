import type { Client, estypes } from '@elastic/elasticsearch';
import {
  FACETS,
  type FacetName,
  type Preferences,
  type Product,
  type Question,
  type Results,
} from '../shared/types.ts';
import { INDEX } from './catalogue.ts';

type Query = estypes.QueryDslQueryContainer;
type Facet = { values: { buckets: { key: string; doc_count: number }[] } };

const PAGE_SIZE = 12;
const PAGES = 10;
const WINDOW = PAGE_SIZE * PAGES;
const LONGEST_QUERY = 200;
/** Without it, every product would be near to every query, and the facets would count them all. */
const LEAST_COSINE = 0.3;

export class BadQuestion extends Error {}

export class Shop {
  constructor(private readonly client: Client) {}

  async search(question: Question): Promise<Results> {
    const { q = '', page = 1, budget } = question;
    checkLength(q);
    if (!Number.isInteger(page) || page < 1 || page > PAGES) throw new BadQuestion(`page must be from 1 to ${PAGES}`);
    if (budget !== undefined && !(budget > 0 && Number.isFinite(budget)))
      throw new BadQuestion('budget must be a number above 0');
    const rescore = {
      window_size: WINDOW,
      query: { rescore_query: boosts(question), score_mode: 'multiply' as const },
    };
    const { hits, aggregations } = await this.client.search<Product, Record<FacetName, Facet>>({
      index: INDEX,
      retriever: { rescorer: { retriever: q.trim() === '' ? { standard: {} } : hybrid(q), rescore } },
      post_filter: chosen(question),
      // A facet's counts heed what is chosen in the others, but not in itself.
      aggs: Object.fromEntries(
        FACETS.map((field) => [
          field,
          { filter: chosen({ ...question, [field]: [] }), aggs: { values: { terms: { field, size: 20 } } } },
        ]),
      ),
      from: (page - 1) * PAGE_SIZE,
      size: PAGE_SIZE,
    });
    const total = (hits.total as estypes.SearchTotalHits).value;
    const facet = (name: FacetName): Results['facets'][FacetName] =>
      aggregations?.[name].values.buckets.map(({ key, doc_count }) => ({ value: key, count: doc_count })) ?? [];
    return {
      total,
      pages: Math.min(Math.ceil(total / PAGE_SIZE), PAGES),
      products: hits.hits.map(({ _source }) => _source as Product),
      facets: { category: facet('category'), brand: facet('brand') },
    };
  }

  async suggest(typed: string): Promise<string[]> {
    checkLength(typed);
    const { hits } = await this.client.search<Product>({
      index: INDEX,
      query: { match_bool_prefix: { 'name.typed': { query: typed, operator: 'and', fuzziness: 'AUTO' } } },
      _source: ['name'],
      size: 6,
    });
    return [...new Set(hits.hits.map(({ _source }) => (_source as Product).name))];
  }
}

function checkLength(text: string): void {
  if (text.length > LONGEST_QUERY) throw new BadQuestion(`q may have at most ${LONGEST_QUERY} characters`);
}

/** Words, with typing errors forgiven, and meaning. */
function hybrid(text: string): estypes.RetrieverContainer {
  // A word with an error in it may stem otherwise, so it is also compared with the words as they are written.
  const fields = ['name^3', 'name.typed^3', 'description', 'description.typed', 'brand.words'];
  const words = { query: text, fields, fuzziness: 'AUTO:5,9', minimum_should_match: '2<60%' };
  const query_vector_builder = { text_embedding: { model_text: text } } as estypes.QueryVectorBuilder;
  const meaning = { field: 'meaning', query_vector_builder, k: 24, num_candidates: 100, similarity: LEAST_COSINE };
  // A small constant spreads the scores, so that a boost moves a product some places and not to the top.
  return {
    rrf: {
      retrievers: [{ standard: { query: { multi_match: words } } }, { knn: meaning }],
      rank_constant: 10,
      rank_window_size: WINDOW,
    },
  };
}

function boosts({ likes = [], budget }: Preferences): Query {
  const functions: estypes.QueryDslFunctionScoreContainer[] = [
    { filter: { range: { stock: { lte: 0 } } }, weight: 0.5 },
    { filter: { terms: { brand: [...likes] } }, weight: 1.3 },
  ];
  // At twice the budget, a product counts half.
  if (budget !== undefined) functions.push({ exp: { price: { origin: 0, offset: budget, scale: budget } } });
  return { function_score: { functions, score_mode: 'multiply' } };
}

function chosen(question: Question): Query {
  return {
    bool: {
      filter: FACETS.flatMap((field) =>
        question[field]?.length ? [{ terms: { [field]: [...question[field]] } }] : [],
      ),
    },
  };
}
