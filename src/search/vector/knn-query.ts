import { illegalArgument, unsupported } from '../../common/errors.ts';
import { MAX_EF } from '../../index/mapping/fields/vector/vector-field.ts';
import { isJsonObject, type JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { finishQuery, parsingError, readFieldQuery } from '../queries/query-type.ts';
import { readBetween, readVector, type NearestQuery, type ParseInner, type Radius } from './nearest-query.ts';

const MAX_K = 10_000;
const MAX_OVERSAMPLE = 100;

/** Elasticsearch names the field in a member. OpenSearch and bpack put the options under its name. */
export function parseKnnQuery(body: JsonObject, parseInner: ParseInner): NearestQuery {
  return isUnderField(body) ? parseUnderField(body, parseInner) : parseElastic(new Members(body, 'knn'), parseInner);
}

export function isUnderField(body: JsonObject): boolean {
  return typeof body.field !== 'string' && body.query_vector === undefined;
}

export function parseElastic(members: Members, parseInner: ParseInner): NearestQuery {
  const field = members.string('field');
  if (field === undefined) throw parsingError('[knn] requires a [field]');
  if (members.any('query_vector_builder') !== undefined) throw unsupported('[query_vector_builder] in this place');
  const vector = readVector(members.any('query_vector'), field);
  if (vector === undefined) throw parsingError('[knn] requires a [query_vector]');
  const [k, ef] = [readBetween(members, 'k', 1, MAX_K), readBetween(members, 'num_candidates', 1, MAX_K)];
  if (k !== undefined && ef !== undefined && ef < k) throw illegalArgument('[num_candidates] cannot be less than [k]');
  const filters = members.objects('filter') ?? [];
  const similarity = members.double('similarity');
  const rescore = members.object('rescore_vector');
  members.double('visit_percentage');
  return {
    type: 'knn',
    field,
    vector,
    spelling: 'big-endian',
    k,
    ef,
    filter:
      filters.length === 0 ? undefined : parseInner(filters.length === 1 ? filters[0] : { bool: { filter: filters } }),
    oversample: rescore && readOversample(rescore, 'rescore_vector', 'oversample'),
    radius: similarity === undefined ? undefined : { kind: 'similarity', value: similarity },
    takesAliasFilter: true,
    boost: finishQuery(members),
  };
}

function parseUnderField(body: JsonObject, parseInner: ParseInner): NearestQuery {
  const { field, members } = readFieldQuery(body, 'knn', undefined, 'x_content_parse_exception');
  const vector = readVector(members.any('vector'), field);
  if (vector === undefined) throw illegalArgument('[knn] requires query vector');
  const k = readBetween(members, 'k', 1, MAX_K);
  const radii = (['min_score', 'max_distance'] as const).flatMap((kind): Radius[] => {
    const value = members.double(kind);
    return value === undefined ? [] : [{ kind, value }];
  });
  if (radii.length + Number(k !== undefined) !== 1)
    throw illegalArgument('[knn] requires exactly one of k, distance or score to be set');
  if (radii[0]?.kind === 'min_score' && radii[0].value <= 0)
    throw illegalArgument('[knn] requires minScore to be greater than 0');
  const method = new Members(members.object('method_parameters') ?? {}, 'method_parameters');
  const [ef, nprobe] = [readBetween(method, 'ef_search', 1, MAX_EF), readBetween(method, 'nprobes', 1, MAX_EF)];
  method.finish();
  const filter = members.object('filter');
  const rescore = members.any('rescore');
  // Scores are always exact, so there is nothing to switch off.
  if (!isJsonObject(rescore)) members.boolean('rescore');
  return {
    type: 'knn',
    field,
    vector,
    spelling: 'little-endian',
    k,
    ef: readBetween(members, 'ef', 2, 1024) ?? ef,
    filter: filter && parseInner(filter),
    nprobe,
    oversample: isJsonObject(rescore) ? readOversample(rescore, 'rescore', 'oversample_factor') : undefined,
    radius: radii[0],
    isRadial: k === undefined,
    needsField: !members.boolean('ignore_unmapped'),
    expandsNested: members.boolean('expand_nested_docs'),
    boost: finishQuery(members),
  };
}

/** 0 leaves it to the segments. */
function readOversample(json: JsonObject, owner: string, name: string): number | undefined {
  const members = new Members(json, owner);
  const factor = members.double(name) ?? 0;
  members.finish();
  if (factor === 0 || (factor >= 1 && factor <= MAX_OVERSAMPLE)) return factor || undefined;
  throw illegalArgument(`[${name}] must be from 1 to ${MAX_OVERSAMPLE}, got [${factor}]`);
}
