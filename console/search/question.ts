import { fieldsOf, type Field, type Mapping } from '../lib/fields.ts';

export type Mode = 'keyword' | 'semantic' | 'hybrid' | 'image';

/** All of it stands in the URL. */
export interface Question {
  readonly index: string;
  readonly words: string;
  readonly mode: string;
  readonly filters: readonly (readonly [field: string, value: string])[];
  readonly timeField: string;
  /** In ISO form, or empty. */
  readonly from: string;
  readonly to: string;
  readonly page: number;
  /** The index and the id of the document that is open. */
  readonly open: readonly string[];
}

/** What an index's mapping allows. */
export interface Abilities {
  readonly modes: readonly Mode[];
  readonly semantic: readonly Field[];
  readonly facets: readonly Field[];
  readonly dates: readonly Field[];
  readonly vectors: readonly string[];
  readonly images: NonNullable<Mapping['_meta']>['image_search'];
}

export const PAGE_SIZE = 20;
/** Characters for private use mark a highlight, so that no text is ever read as markup. */
export const MARKS = ['\uE000', '\uE001'];
const MOST_FACETS = 8;
const NEAREST = 100;
/** Of what `ballast import` notes in an index of images. */
const IMAGES_VERSION = 1;

export function questionIn(params: URLSearchParams): Question {
  const text = (name: string): string => params.get(name) ?? '';
  const values = params.getAll('is');
  return {
    index: text('index'),
    words: text('q'),
    mode: text('mode'),
    filters: params.getAll('field').map((field, i) => [field, values[i] ?? '']),
    timeField: text('time'),
    from: text('from'),
    to: text('to'),
    page: Math.max(Math.floor(Number(text('page'))) || 1, 1),
    open: params.getAll('open'),
  };
}

export function paramsOf({ index, words, mode, filters, timeField, from, to, page, open }: Question): URLSearchParams {
  const single = Object.entries({
    index,
    q: words,
    mode,
    time: timeField,
    from,
    to,
    page: page > 1 ? String(page) : '',
  }).filter(([, value]) => value !== '');
  return new URLSearchParams([
    ...single,
    ...filters.flatMap(([field, value]) => [
      ['field', field],
      ['is', value],
    ]),
    ...open.map((part) => ['open', part]),
  ]);
}

export function abilitiesOf(mappings: readonly Mapping[]): Abilities {
  const fields = fieldsOf(mappings);
  const ofType = (pattern: RegExp): Field[] => fields.filter(({ type, hasColumn }) => hasColumn && pattern.test(type));
  const [semantic, images] = [ofType(/^semantic_text$/), mappings.at(0)?._meta?.image_search];
  return {
    modes: [
      ...(semantic.length > 0 ? (['hybrid', 'semantic'] as const) : []),
      'keyword',
      ...(images ? (['image'] as const) : []),
    ],
    semantic,
    facets: ofType(/^(keyword|boolean)$/).slice(0, MOST_FACETS),
    dates: ofType(/^date(_nanos)?$/).sort((a, b) => Number(b.name === '@timestamp') - Number(a.name === '@timestamp')),
    vectors: fields.filter(({ type }) => type.endsWith('vector')).map(({ name }) => name),
    images,
  };
}

export function modeOf({ mode }: Question, { modes }: Abilities): Mode {
  return modes.find((each) => each === mode) ?? modes[0];
}

export function timeFieldOf({ timeField }: Question, { dates }: Abilities): string | undefined {
  return (dates.find(({ name }) => name === timeField) ?? dates.at(0))?.name;
}

/** `image` is a file in base64. Aggregations are named by number, since a field's name may not suit. */
export function bodyOf(question: Question, abilities: Abilities, image: string | undefined): object {
  const { words, filters, from, to, page } = question;
  const [mode, time] = [modeOf(question, abilities), timeFieldOf(question, abilities)];
  const range = { gte: from || undefined, lte: to || undefined, format: 'strict_date_optional_time' };
  const filter = [
    ...filters.map(([field, value]) => ({ term: { [field]: value } })),
    ...(time !== undefined && (from || to) ? [{ range: { [time]: range } }] : []),
  ];
  const facets = abilities.facets.map(({ name }, i) => [`facet${i}`, { terms: { field: name, size: 6 } }] as const);
  const histogram = time !== undefined && { time: { auto_date_histogram: { field: time, buckets: 90 } } };
  const common = {
    from: (page - 1) * PAGE_SIZE,
    size: PAGE_SIZE,
    track_total_hits: true,
    _source: { excludes: abilities.vectors },
    aggs: { ...Object.fromEntries(facets), ...histogram },
  };
  if (mode === 'image' && abilities.images && image !== undefined) {
    const { version = 1, field, model_id } = abilities.images;
    if (version > IMAGES_VERSION)
      throw new Error(
        `This index of images has format version ${version}, and this Ballast reads up to ${IMAGES_VERSION}.`,
      );
    const query_vector_builder = { image_embedding: { model_id, model_image: image } };
    return { ...common, knn: { field, k: NEAREST, num_candidates: 2 * NEAREST, query_vector_builder, filter } };
  }
  if (mode === 'image' || words.trim() === '')
    return { ...common, query: { bool: { filter } }, sort: time === undefined ? undefined : [{ [time]: 'desc' }] };

  const byWords =
    mode === 'keyword'
      ? { query_string: { query: words, lenient: true } }
      : { multi_match: { query: words, lenient: true } };
  const highlight = {
    fields: { '*': {} },
    pre_tags: [MARKS[0]],
    post_tags: [MARKS[1]],
    number_of_fragments: 2,
    fragment_size: 160,
    highlight_query: byWords,
  };
  if (mode === 'hybrid') return { ...common, highlight, retriever: { rrf: { query: words, filter } } };
  const byMeaning = {
    dis_max: { queries: abilities.semantic.map(({ name }) => ({ semantic: { field: name, query: words } })) },
  };
  return { ...common, highlight, query: { bool: { must: mode === 'semantic' ? byMeaning : byWords, filter } } };
}
