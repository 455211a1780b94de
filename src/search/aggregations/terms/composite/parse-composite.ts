import { illegalArgument } from '../../../../common/errors.ts';
import { isJsonObject, type JsonObject } from '../../../../json/value.ts';
import { Members } from '../../../../request/members.ts';
import { parsingError } from '../../../queries/query-type.ts';
import { readSize } from '../../buckets/read-size.ts';
import { finishWithSource, type SourceOptions } from '../../values/value-source.ts';
import { checkWidth } from '../tuples/tuple-table.ts';
import { dateHistogramSource, histogramSource } from './histogram-sources.ts';
import type { SourceType } from './source-type.ts';
import { termsSource } from './terms-source.ts';
import { tileSource } from './tile-source.ts';

export const SOURCE_TYPES: Readonly<Record<string, SourceType<unknown>>> = {
  terms: termsSource,
  histogram: histogramSource,
  date_histogram: dateHistogramSource,
  geotile_grid: tileSource,
};

export interface Source {
  readonly name: string;
  readonly type: string;
  readonly options: unknown;
  readonly values: SourceOptions;
  readonly descending: boolean;
  readonly hasMissingBucket: boolean;
  readonly missingOrder: 'first' | 'last' | 'default';
}

export interface Options {
  readonly sources: readonly Source[];
  readonly size: number;
  readonly after: JsonObject | undefined;
}

export function parseComposite(members: Members): Options {
  const given = members.objects('sources');
  const sources = given && members.within('sources', () => parseSources(given));
  const [size, after] = [readSize(members, 'size') ?? 10, members.object('after')];
  members.finish();
  if (!sources) throw illegalArgument('Required [sources]');
  return { sources, size, after };
}

function parseSources(given: readonly JsonObject[]): Source[] {
  if (given.length === 0) throw illegalArgument('Composite [sources] cannot be null or empty');
  checkWidth(given.length);
  const sources = given.map(parseSource);
  const names = sources.map(({ name }) => name);
  const repeated = new Set(names.filter((name, i) => names.indexOf(name) < i));
  if (repeated.size === 0) return sources;
  throw illegalArgument(`Composite source names must be unique, found duplicates: [${[...repeated].join(', ')}]`);
}

function parseSource(json: JsonObject): Source {
  const [name, definition] = onlyMember(json);
  const [type, body] = onlyMember(definition);
  if (!Object.hasOwn(SOURCE_TYPES, type)) throw parsingError(`invalid source type: ${type}`);
  const members = new Members(body, type, 'x_content_parse_exception');
  const options = SOURCE_TYPES[type].parse(members);
  const foreign = members.remaining().find((member) => member === 'missing' || member === 'format');
  if (foreign) throw members.error(`unknown field [${foreign}]`);
  return {
    name,
    type,
    options,
    descending: members.choice('order', ['asc', 'desc']) === 'desc',
    hasMissingBucket: members.boolean('missing_bucket') ?? false,
    missingOrder: members.choice('missing_order', ['first', 'last', 'default']) ?? 'default',
    values: finishWithSource(members),
  };
}

function onlyMember(json: JsonObject): [string, JsonObject] {
  const entries = Object.entries(json);
  if (entries.length === 1 && isJsonObject(entries[0][1])) return [entries[0][0], entries[0][1]];
  throw parsingError('A source must be of the form {"name": {"type": {...}}}');
}
