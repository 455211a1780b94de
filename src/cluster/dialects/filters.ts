import { illegalArgument } from '../../common/errors.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject } from '../../json/value.ts';
import { notOnCluster } from '../not-on-cluster.ts';
import type { RemoteIndex } from '../remote-indices.ts';
import type { RemoteField } from './remote-fields.ts';

const OCCURRENCES = ['must', 'filter', 'should', 'must_not'];
const ON_ONE_FIELD = ['term', 'terms', 'range', 'prefix', 'wildcard', 'regexp', 'fuzzy', 'match', 'match_phrase'];

/** Gives a vector's sub-fields their full names. Other names must be mapped. */
export function withLabels(filter: Json, remote: RemoteField, index: RemoteIndex): Json {
  const { name: vector, labels } = remote.field;
  const fullName = (name: string): string => {
    const isMapped =
      name.startsWith('_') ||
      member(index.mapping, ...name.split('.').flatMap((part) => ['properties', part])) !== undefined;
    const label = labels?.get(name)?.name;
    if (label !== undefined || isMapped || member(index.mapping, 'properties', name.split('.')[0], 'fields'))
      return label ?? name;
    throw illegalArgument(
      `The filter names [${name}], which is neither a field nor a sub-field of [${vector}]: [${[...(labels?.keys() ?? [])].join(', ')}]`,
    );
  };
  if (Array.isArray(filter)) return filter.map((each) => withLabels(each, remote, index));
  const [[type, body] = ['', null]] = entriesIn(filter);
  const rebuilt = (change: (key: string, value: Json) => [string, Json]): Json => ({
    [type]: Object.fromEntries(entriesIn(body).map(([key, value]) => change(key, value))),
  });
  if (type === 'bool')
    return rebuilt((key, value) => [key, OCCURRENCES.includes(key) ? withLabels(value, remote, index) : value]);
  if (type === 'exists')
    return rebuilt((key, value) => [key, key === 'field' && typeof value === 'string' ? fullName(value) : value]);
  return ON_ONE_FIELD.includes(type)
    ? rebuilt((key, value) => [key === 'boost' || key === '_name' ? key : fullName(key), value])
    : filter;
}

/** Divides a filter on nested vectors into what their objects must match, and what those objects' documents must. */
export function byLevels(filter: Json, path: string): { objects: Json[]; documents: Json[] } {
  const levels = new Set(namesIn(filter).map((name) => name.startsWith(`${path}.`)));
  if (levels.size < 2)
    return levels.has(true) ? { objects: [filter], documents: [] } : { objects: [], documents: [filter] };
  const {
    must = [],
    filter: required = [],
    must_not: excluded = [],
    ...others
  } = (member(filter, 'bool') ?? filter) as JsonObject;
  const exclusions = [excluded].flat();
  const isMixed = (each: Json): boolean => new Set(namesIn(each).map((name) => name.startsWith(`${path}.`))).size > 1;
  if (Object.keys(others).length > 0 || exclusions.some(isMixed))
    throw notOnCluster(
      'A filter with alternatives both inside and outside the nested objects',
      'join the two with [must]',
    );
  const parts = [must, required, exclusions.map((each) => ({ bool: { must_not: each } }))]
    .flat()
    .map((each) => byLevels(each, path));
  return { objects: parts.flatMap(({ objects }) => objects), documents: parts.flatMap(({ documents }) => documents) };
}

/** The fields that a query names. A `nested` query is one on the documents. */
function namesIn(json: Json): string[] {
  if (Array.isArray(json)) return json.flatMap(namesIn);
  return entriesIn(json).flatMap(([type, body]) => {
    if (type === 'nested' || type === 'ids') return [''];
    if (!isJsonObject(body)) return [];
    if (type === 'bool' || type === 'constant_score') return OCCURRENCES.flatMap((key) => namesIn(body[key] ?? []));
    const named = [body.field ?? body.fields ?? body.default_field ?? []]
      .flat()
      .filter((name) => typeof name === 'string');
    return named.length > 0
      ? named
      : Object.keys(body).filter((key) =>
          ON_ONE_FIELD.includes(type) ? !/^(boost|_name)$/.test(key) : key.includes('.'),
        );
  });
}
