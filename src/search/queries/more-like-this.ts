import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { ID_FIELD } from '../../segment/format.ts';
import { boolPlan } from '../plan/compound-plans.ts';
import { readMinimumShouldMatch, resolveMinimumShouldMatch } from '../plan/minimum-should-match.ts';
import { noDocs, type Plan, type PlanContext } from '../plan/plan.ts';
import { foundTermPlan, similarityOfTerms } from '../plan/term-plans.ts';
import { valueSetPlan } from '../plan/value-plans.ts';
import { likenedFields, readExamples, type Examples } from '../similar/examples.ts';
import { tellingTerms, type TellingTerm, type TermChoice } from '../similar/telling-terms.ts';
import { countWords } from '../similar/word-counts.ts';
import { finishQuery, parsingError, type QueryNode, type QueryType } from './query-type.ts';

export interface MoreLikeThisQuery extends QueryNode<'more_like_this'>, TermChoice {
  readonly fields: readonly string[] | undefined;
  readonly like: Examples;
  readonly unlike: Examples;
  readonly analyzer: string | undefined;
  readonly minimumShouldMatch: string;
  /** The boost of the least telling term, from which the others' grow. 0 boosts none. */
  readonly termBoost: number;
  readonly includesExamples: boolean;
  readonly refusesOtherFields: boolean;
}

export const moreLikeThisQuery: QueryType<MoreLikeThisQuery> = {
  parse(body) {
    const members = new Members(body, 'mlt');
    const query = {
      type: 'more_like_this' as const,
      fields: members.strings('fields'),
      like: readExamples(members, 'like'),
      unlike: readExamples(members, 'unlike'),
      analyzer: members.string('analyzer'),
      maxTerms: members.integer('max_query_terms') ?? 25,
      minTermFreq: members.integer('min_term_freq') ?? 2,
      minDocFreq: members.integer('min_doc_freq') ?? 5,
      maxDocFreq: members.integer('max_doc_freq') ?? Infinity,
      minWordLength: members.integer('min_word_length') ?? 0,
      maxWordLength: members.integer('max_word_length') ?? 0,
      stopWords: members.strings('stop_words') ?? [],
      minimumShouldMatch: readMinimumShouldMatch(members) ?? '30%',
      termBoost: members.double('boost_terms') ?? 0,
      includesExamples: members.boolean('include') ?? false,
      refusesOtherFields: members.boolean('fail_on_unsupported_field') ?? true,
      boost: finishQuery(members),
    };
    if (query.like.texts.length + query.like.documents.length === 0)
      throw parsingError("more_like_this requires 'like' to be specified");
    if (query.fields?.length === 0) throw parsingError("more_like_this requires 'fields' to be non-empty");
    if (query.maxTerms <= 0) throw illegalArgument("requires 'maxQueryTerms' to be greater than 0");
    if (!(query.termBoost >= 0 && Number.isFinite(Math.fround(query.termBoost))))
      throw illegalArgument('[boost_terms] must not be negative');
    return query;
  },

  *plan(query, context, weight) {
    const { like, unlike, analyzer } = query;
    const fields = likenedFields(context, query.fields, like, query.refusesOtherFields);
    if (fields?.length === 0) return noDocs(context);
    const wanted = yield* countWords(context, like, fields, analyzer);
    const unwanted = yield* countWords(context, unlike, fields, analyzer);
    const optional: Plan[] = [];
    if (like.documents.length > 0) {
      const terms: TellingTerm[] = [];
      for (const [field, counts] of wanted.inDocuments)
        terms.push(...(yield* tellingTerms(context, counts, [field], unwanted, query)));
      optional.push(someOf(context, terms, query, weight));
    }
    if (fields && like.texts.length > 0) {
      const terms = yield* tellingTerms(context, wanted.inTexts, fields, unwanted, query);
      optional.push(someOf(context, terms, query, weight));
    }
    const ids = query.includesExamples ? [] : like.documents.flatMap(({ id }) => id ?? []);
    return boolPlan({ optional, excluded: ids.length > 0 ? [valueSetPlan(context, ID_FIELD, ids, 0)] : [] });
  },
};

function someOf(context: PlanContext, terms: readonly TellingTerm[], query: MoreLikeThisQuery, weight: number): Plan {
  context.addClauses(terms.length);
  const optional = terms.map(({ field, found, eminence }) => {
    const boost = query.termBoost === 0 ? 1 : Math.fround(query.termBoost * eminence);
    return foundTermPlan(context, field, similarityOfTerms(context, field), found, Math.fround(weight * boost));
  });
  return boolPlan({ optional, minimumMatches: resolveMinimumShouldMatch(query.minimumShouldMatch, terms.length) });
}
