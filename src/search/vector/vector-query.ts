import { MAX_EF, MAX_SCAN_NUM } from '../../index/mapping/fields/vector/vector-field.ts';
import { isJsonObject, type Json, type JsonObject } from '../../json/value.ts';
import { finishQuery, parsingError, readFieldQuery } from '../queries/query-type.ts';
import { MAX_K, readBetween, readVector, type NearestQuery, type ParseInner } from './nearest-query.ts';

const OCCURRENCES = ['must', 'should', 'must_not', 'filter'];

export function parseVectorQuery(body: JsonObject, parseInner: ParseInner): NearestQuery {
  const { field, members } = readFieldQuery(body, 'vector');
  const vector = readVector(members.any('vector'), field);
  if (vector === undefined) throw parsingError('[vector] requires a [vector] to search with');
  const filter = members.object('filter');
  return {
    type: 'vector',
    field,
    vector,
    spelling: 'little-endian',
    k: readBetween(members, 'topk', 1, MAX_K),
    ef: readBetween(members, 'ef', 0, MAX_EF),
    filter: filter && parseInner(withBools(filter)),
    maxScanNum: readBetween(members, 'max_scan_num', 0, MAX_SCAN_NUM),
    nprobe: readBetween(members, 'nprobe', 0, MAX_EF),
    boost: finishQuery(members),
  };
}

/** This dialect lets `must` and its kin stand without a `bool` around them. */
function withBools(json: Json): Json {
  if (Array.isArray(json)) return json.map(withBools);
  if (!isJsonObject(json) || !OCCURRENCES.some((name) => name in json)) return json;
  const clauses = Object.entries(json).map(([name, value]) => [name, withBools(value)] as const);
  return { bool: Object.fromEntries(clauses) };
}
