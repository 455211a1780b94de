import { illegalArgument } from '../../common/errors.ts';
import { checkVector, decodeVector, notAVector } from '../../index/mapping/fields/vector-values.ts';
import { MAX_EF, MAX_SCAN_NUM } from '../../index/mapping/fields/vector.ts';
import type { Json } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import { readSetting } from '../../settings/settings.ts';
import { noDocs, type Query } from '../plan/plan.ts';
import { wrongFieldType } from '../plan/value-plans.ts';
import { nearestPlan } from '../vector/nearest-plan.ts';
import { SCANS_PER_KEPT } from '../vector/walk-plan.ts';
import { finishQuery, parsingError, readFieldQuery, type QueryNode, type QueryType } from './query-type.ts';

export interface VectorQuery extends QueryNode<'vector'> {
  readonly field: string;
  readonly vector: Float32Array;
  readonly topk: number | undefined;
  readonly ef: number;
  readonly maxScanNum: number | undefined;
  readonly filter: Query | undefined;
}

const MAX_TOPK = 100_000;
const DEFAULT_EF = 200;

export const vectorQuery: QueryType<VectorQuery> = {
  parse(body, parseInner) {
    const { field, members } = readFieldQuery(body, 'vector');
    if (members.any('nprobe') !== undefined) {
      throw illegalArgument('[nprobe] applies only to the IVF algorithms; use [ef] to tune a [GRAPH] search');
    }
    const filter = members.object('filter');
    return {
      type: 'vector',
      field,
      vector: readVector(members.any('vector'), field),
      topk: readBetween(members, 'topk', 1, MAX_TOPK),
      ef: readBetween(members, 'ef', 0, MAX_EF) ?? DEFAULT_EF,
      maxScanNum: readBetween(members, 'max_scan_num', 0, MAX_SCAN_NUM),
      filter: filter && parseInner(filter),
      boost: finishQuery(members),
    };
  },

  *plan(query, context, weight) {
    const { schema } = context.index;
    const field = schema.field(query.field);
    if (!field) return noDocs(context);
    if (field.family !== 'vector') throw wrongFieldType(field, 'vector');
    if (!field.searchable) {
      throw illegalArgument(`Field [${field.name}] needs [indexing: true] in its mapping for [vector] queries`);
    }
    const { vector, ef, topk: k = context.size } = query;
    checkVector(vector, field);
    if (k > MAX_TOPK) throw illegalArgument(`[vector] finds at most [${MAX_TOPK}] documents, not [${k}]`);
    const filter = query.filter && (yield* context.plan(query.filter, 0));
    const maxScanNum = query.maxScanNum ?? Math.max(field.graph?.maxScanNum ?? 0, SCANS_PER_KEPT * k);
    const exactBelow = (filter && readSetting(schema.settings, 'index.vector.exact_search_threshold')) ?? 0;
    return yield* nearestPlan(context, { field, vector, k, filter, ef, maxScanNum, exactBelow }, weight);
  },
};

function readVector(json: Json | undefined, field: string): Float32Array {
  if (json === undefined) throw parsingError('[vector] requires a [vector] to search with');
  if (typeof json === 'string') return decodeVector(json, field);
  if (!Array.isArray(json)) throw notAVector(field);
  const vector = new Float32Array(json.length);
  for (let i = 0; i < json.length; i++) {
    const value = json[i];
    if (typeof value !== 'number' && typeof value !== 'bigint') throw notAVector(field);
    vector[i] = Number(value);
  }
  return vector;
}

function readBetween(members: Members, name: string, min: number, max: number): number | undefined {
  const value = members.integer(name);
  if (value === undefined || (value >= min && value <= max)) return value;
  throw illegalArgument(`[${name}] must be from ${min} to ${max}, got [${value}]`);
}
