import { LONG_MAX, LONG_MIN } from '../common/long.ts';
import { METADATA_FIELDS } from '../index/mapping/schema.ts';
import { isJsonObject, type Json, type JsonObject } from '../json/value.ts';
import { ClientError } from './endpoint.ts';
import { WORDS } from './target-index.ts';

type Kind = 'object' | 'text' | 'date' | 'boolean' | 'long' | 'double' | `vector ${number}`;

const ISO_DATE = /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])(T\d\d:\d\d(:\d\d(\.\d{1,9})?)?(Z|[+-]\d\d(:?\d\d)?)?)?$/;
const MOST_FIELDS = 5000;
const VECTOR_LENGTHS = { min: 128, max: 4096 };

/** Finds the mapping that fits all the documents that it is shown. */
export class FieldSurvey {
  private readonly counts = new Map<string, Map<Kind, number>>();

  /** `hasSmallIntegers` is false where a whole number may as well be a fraction in the next document. */
  constructor(private readonly hasSmallIntegers = true) {}

  add(json: Json, path = ''): void {
    if (Array.isArray(json))
      return isVector(json) ? this.count(path, `vector ${json.length}`) : json.forEach((each) => this.add(each, path));
    if (!isJsonObject(json)) return json === null ? undefined : this.count(path, this.kindOf(json));
    if (path !== '') this.count(path, 'object');
    for (const key in json) this.add(json[key], path === '' ? key : `${path}.${key}`);
  }

  /** Where a field is an object in some documents and a value in others, the fewer will be refused. */
  fields(): Map<string, JsonObject> {
    const leaves = new Map<string, JsonObject>();
    for (const [path, counts] of [...this.counts].sort(([a], [b]) => a.length - b.length)) {
      const kinds = [...counts.keys()].filter((kind) => kind !== 'object');
      const values = kinds.reduce((sum, kind) => sum + (counts.get(kind) as number), 0);
      const parts = path.split('.');
      if (METADATA_FIELDS.has(parts[0])) continue;
      const isMappable = parts.every((part, i) => part.trim() !== '' && !leaves.has(parts.slice(0, i).join('.')));
      if (isMappable && values > (counts.get('object') ?? 0)) leaves.set(path, mappingFor(kinds, counts));
    }
    return leaves;
  }

  private kindOf(value: string | number | bigint | boolean): Kind {
    if (typeof value === 'string') return ISO_DATE.test(value) ? 'date' : 'text';
    if (typeof value === 'boolean') return 'boolean';
    if (typeof value === 'bigint') return value >= LONG_MIN && value <= LONG_MAX ? 'long' : 'double';
    return this.hasSmallIntegers && Number.isSafeInteger(value) ? 'long' : 'double';
  }

  private count(path: string, kind: Kind): void {
    let counts = this.counts.get(path);
    if (!counts) this.counts.set(path, (counts = new Map<Kind, number>()));
    counts.set(kind, (counts.get(kind) ?? 0) + 1);
    if (this.counts.size > MOST_FIELDS)
      throw new ClientError(`the documents have more than ${MOST_FIELDS} different fields, such as "${path}"`);
  }
}

function isVector(values: readonly Json[]): boolean {
  const { length } = values;
  return (
    length >= VECTOR_LENGTHS.min &&
    length <= VECTOR_LENGTHS.max &&
    values.every(Number.isFinite) &&
    !values.every(Number.isInteger)
  );
}

function mappingFor(kinds: readonly Kind[], counts: ReadonlyMap<Kind, number>): JsonObject {
  const [first] = kinds;
  if (kinds.length === 1 && first.startsWith('vector') && counts.size === 1)
    return { type: 'dense_vector', dims: Number(first.split(' ')[1]) };
  if (kinds.length === 1 && ['date', 'boolean', 'long'].includes(first)) return { type: first };
  return kinds.every((kind) => /^(long|double|vector)/.test(kind)) ? { type: 'double' } : WORDS;
}
