import { illegalArgument } from '../../common/errors.ts';
import type { FeatureField } from '../../index/mapping/field.ts';
import { featureOfCode } from '../../index/mapping/fields/rank-feature.ts';
import { Members } from '../../request/members.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { allocate } from '../../runtime/memory.ts';
import type { Segment } from '../../segment/segment.ts';
import { matchScoredCells } from '../match/scored-cells.ts';
import { noDocs, planOf } from '../plan/plan.ts';
import { ordinalsIn, prefixRange } from '../plan/term-set-plans.ts';
import { finishQuery, type QueryNode, type QueryType } from './query-type.ts';

interface Curve {
  /** The least value of each parameter. */
  readonly parameters: Readonly<Record<string, number>>;
  score(feature: number, first: number, second: number): number;
}

const POSITIVE = Number.MIN_VALUE;
const CURVES: Readonly<Record<string, Curve>> = {
  saturation: { parameters: { pivot: POSITIVE }, score: (feature, pivot) => feature / (feature + pivot) },
  log: { parameters: { scaling_factor: 1 }, score: (feature, factor) => Math.log(factor + feature) },
  sigmoid: {
    parameters: { pivot: POSITIVE, exponent: POSITIVE },
    score: (feature, pivot, exponent) => 1 / (1 + (pivot / feature) ** exponent),
  },
  linear: { parameters: {}, score: (feature) => feature },
};

const TERMS_PER_STEP = 256;

export interface RankFeatureQuery extends QueryNode<'rank_feature'> {
  readonly field: string;
  readonly curve: string;
  /** Empty if a saturation's pivot is to be the typical feature. */
  readonly parameters: readonly number[];
}

export const rankFeatureQuery: QueryType<RankFeatureQuery> = {
  parse(body) {
    const members = new Members(body, 'rank_feature', 'x_content_parse_exception');
    const field = members.string('field');
    const [curve = 'saturation', second] = members.remaining().filter((name) => Object.hasOwn(CURVES, name));
    if (second !== undefined)
      throw illegalArgument('Can only specify one of [log], [saturation], [sigmoid] and [linear]');
    const given = new Members(members.object(curve) ?? {}, curve, 'x_content_parse_exception');
    const parameters = Object.entries(CURVES[curve].parameters).flatMap(([name, least]) => {
      const value = given.double(name);
      if (value === undefined && curve === 'saturation') return [];
      if (value !== undefined && value >= least && value < Infinity) return value;
      throw given.error(`[${name}] must be a number that is ${least === POSITIVE ? 'above 0' : `at least ${least}`}`);
    });
    given.finish();
    const boost = finishQuery(members);
    if (field === undefined) throw illegalArgument('Required [field]');
    return { type: 'rank_feature', field, curve, parameters, boost };
  },

  *plan({ field: name, curve, parameters }, context, weight) {
    const { index, job } = context;
    const field = index.schema.field(name);
    if (!field) return noDocs(context);
    if (field.family !== 'feature' || !field.searchable) {
      throw illegalArgument(
        `[rank_feature] query only works on [rank_feature] fields and features of [rank_features] fields, not [${field.type}]`,
      );
    }
    if (curve === 'log' && !field.isPositive)
      throw illegalArgument('Cannot use the [log] function with a field that has a negative score impact');
    const found = new Map<Segment, Features>();
    const totals = { codes: 0, docs: 0 };
    for (const segment of index.segments) found.set(segment, yield* readFeatures(segment, field, totals, job));
    const [first = featureOfCode(Math.floor(totals.codes / totals.docs)), second] = parameters;
    return planOf(job, (segment) => {
      const { firstOrdinal, features } = found.get(segment) as Features;
      const scoreOf = (ordinal: number): number =>
        weight * CURVES[curve].score(features[ordinal - firstOrdinal], first, second);
      return matchScoredCells(segment, field.name, [firstOrdinal, firstOrdinal + features.length - 1], scoreOf, job);
    });
  },
};

/** What a run of a segment's ordinals stands for. */
interface Features {
  readonly firstOrdinal: number;
  readonly features: Float64Array;
}

/** Also adds up the documents' codes, whose mean is about that of the features' logarithms. */
function* readFeatures(
  segment: Segment,
  { name, termPrefix }: FeatureField,
  totals: { codes: number; docs: number },
  job: Job,
): Task<Features> {
  const terms = yield* job.once(() => segment.terms(name));
  const [firstOrdinal, end] = terms ? yield* job.once(() => ordinalsIn(terms, prefixRange(termPrefix))) : [0, 0];
  const features = allocate(job, Float64Array, end - firstOrdinal);
  const cursor = terms?.cursor();
  let next = 0;
  yield* job.repeat(() => {
    for (const stop = Math.min(features.length, next + TERMS_PER_STEP); cursor && next < stop; next++) {
      cursor.seekOrdinal(firstOrdinal + next);
      const code = parseInt(cursor.text().slice(termPrefix.length), 16);
      features[next] = featureOfCode(code);
      totals.codes += code * cursor.docFreq;
      totals.docs += cursor.docFreq;
    }
    return next < features.length;
  });
  return { firstOrdinal, features };
}
