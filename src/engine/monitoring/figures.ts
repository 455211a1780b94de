import { matchesGlob } from '../../common/glob.ts';
import { Stat } from '../../index/activity.ts';
import type { JsonOutputObject } from '../../json/value.ts';
import type { Params } from '../../request/params.ts';
import { filesOf, liveDocsOf, type SegmentEntry } from '../../segment/format.ts';
import type { EngineParts } from '../actions/engine-parts.ts';
import type { IndexView } from '../protocol.ts';
import { noLabelCount, type LabelCount } from './label-counts.ts';

export interface StatsOptions {
  /** Patterns for the groups of searches to show. */
  readonly groups?: readonly string[];
  readonly withFileSizes?: boolean;
  readonly isElastic?: boolean;
}

/** What some indices hold and have done, added up. */
class Figures {
  readonly segments: readonly SegmentEntry[];

  constructor(
    readonly views: readonly IndexView[],
    readonly engine: EngineParts,
    readonly options: StatsOptions,
  ) {
    this.segments = views.flatMap(({ segments }) => segments);
  }

  readonly sum = (...stats: Stat[]): number =>
    Math.floor(sumOf(this.views, ({ activity }) => sumOf(stats, (stat) => activity?.[stat] ?? 0)));

  /** Counts a scroll or a point in time once for each of these indices that it holds. */
  held(kind: 'scrolls' | 'pointsInTime'): number {
    const uuids = new Set(this.views.map(({ metadata }) => metadata.uuid));
    const holds: readonly { readonly views: readonly IndexView[] }[] = this.engine[kind].all();
    return sumOf(holds, ({ views }) => views.filter(({ metadata }) => uuids.has(metadata.uuid)).length);
  }

  get lastWriteTime(): number {
    return this.views.reduce((last, { activity }) => Math.max(last, activity?.[Stat.LastWriteTime] ?? 0), 0);
  }
}

/** For caches, throttles and the like that clients expect figures of, and that this engine does not have. */
export const none = (names: string): JsonOutputObject => Object.fromEntries(names.split(' ').map((name) => [name, 0]));

/** By the name in a reply. Writes and gets are single steps, so none is ever seen half done. */
const SECTIONS = {
  docs: ({ segments, options }) => ({
    count: sumOf(segments, liveDocsOf),
    deleted: sumOf(segments, ({ deletions }) => deletions?.count ?? 0),
    total_size_in_bytes: options.isElastic ? sumOf(segments, bytesOf) : undefined,
  }),
  store: ({ segments }) => ({ size_in_bytes: sumOf(segments, bytesOf), reserved_in_bytes: 0 }),
  indexing: ({ sum, lastWriteTime }) => ({
    index_total: sum(Stat.Indexed),
    index_time_in_millis: sum(Stat.IndexedMillis),
    index_failed: sum(Stat.FailedWrites),
    delete_total: sum(Stat.Deleted),
    delete_time_in_millis: sum(Stat.DeletedMillis),
    noop_update_total: sum(Stat.Noops),
    is_throttled: false,
    ...none('index_current delete_current throttle_time_in_millis'),
    max_last_index_request_timestamp: lastWriteTime,
  }),
  get: ({ sum }) => ({
    total: sum(Stat.Found, Stat.Missing),
    time_in_millis: sum(Stat.FoundMillis, Stat.MissingMillis),
    exists_total: sum(Stat.Found),
    exists_time_in_millis: sum(Stat.FoundMillis),
    missing_total: sum(Stat.Missing),
    missing_time_in_millis: sum(Stat.MissingMillis),
    current: 0,
  }),
  search: searchSection,
  merges: ({ sum }) => ({
    current: sum(Stat.RunningMerges),
    current_docs: sum(Stat.MergingDocs),
    current_size_in_bytes: sum(Stat.MergingBytes),
    total: sum(Stat.Merges),
    total_time_in_millis: sum(Stat.MergesMillis),
    total_docs: sum(Stat.MergedDocs),
    total_size_in_bytes: sum(Stat.MergedBytes),
    ...none('total_stopped_time_in_millis total_throttled_time_in_millis total_auto_throttle_in_bytes'),
  }),
  refresh: ({ sum }) => ({
    total: sum(Stat.Refreshes),
    total_time_in_millis: sum(Stat.RefreshesMillis),
    external_total: sum(Stat.Refreshes),
    external_total_time_in_millis: sum(Stat.RefreshesMillis),
    listeners: sum(Stat.RefreshWaiters),
  }),
  flush: ({ sum }) => ({
    total: sum(Stat.Commits),
    periodic: sum(Stat.BackgroundCommits),
    total_time_in_millis: sum(Stat.CommitsMillis),
  }),
  warmer: () => none('current total total_time_in_millis'),
  query_cache: () => none('memory_size_in_bytes total_count hit_count miss_count cache_size cache_count evictions'),
  fielddata: ({ options }) => ({
    ...none('memory_size_in_bytes evictions'),
    global_ordinals: options.isElastic ? none('build_time_in_millis') : undefined,
  }),
  completion: () => none('size_in_bytes'),
  segments: ({ segments, sum, options }) => ({
    count: segments.length,
    // As in Lucene, segments are read through a cache and take no heap.
    ...none('memory_in_bytes terms_memory_in_bytes stored_fields_memory_in_bytes term_vectors_memory_in_bytes'),
    ...none('norms_memory_in_bytes points_memory_in_bytes doc_values_memory_in_bytes'),
    index_writer_memory_in_bytes: sum(Stat.BufferedBytes),
    ...none('version_map_memory_in_bytes fixed_bit_set_memory_in_bytes'),
    max_unsafe_auto_id_timestamp: -1,
    file_sizes: options.withFileSizes ? fileSizesOf(segments) : {},
  }),
  translog: ({ sum, lastWriteTime }) => {
    const operations = sum(Stat.NextSeqNo) - sum(Stat.CommittedSeqNo);
    return {
      operations,
      size_in_bytes: sum(Stat.LogBytes),
      uncommitted_operations: operations,
      uncommitted_size_in_bytes: sum(Stat.LogBytes),
      earliest_last_modified_age: operations > 0 && lastWriteTime > 0 ? Date.now() - lastWriteTime : 0,
    };
  },
  request_cache: () => none('memory_size_in_bytes evictions hit_count miss_count'),
  recovery: () => none('current_as_source current_as_target throttle_time_in_millis'),
} satisfies Record<string, (figures: Figures) => JsonOutputObject>;

export type Section = keyof typeof SECTIONS;

const ALL_SECTIONS = Object.keys(SECTIONS) as Section[];
const SECTION_BY_METRIC = new Map<string, Section>([
  ...ALL_SECTIONS.map((section) => [section === 'merges' ? 'merge' : section, section] as const),
  ['suggest', 'search'],
]);

export const INDEX_METRICS = [...SECTION_BY_METRIC.keys()];

export function readStatsOptions(params: Params, isElastic: boolean): StatsOptions {
  // These choose among figures for each field, of which there are none.
  params.accept('fields', 'completion_fields', 'fielddata_fields');
  params.boolean('include_unloaded_segments');
  return { groups: params.list('groups'), withFileSizes: params.boolean('include_segment_file_sizes'), isElastic };
}

export function statsOf(
  views: readonly IndexView[],
  engine: EngineParts,
  metrics: readonly string[],
  options: StatsOptions = {},
): Partial<Record<Section, JsonOutputObject>> {
  const figures = new Figures(views, engine, options);
  const chosen = ALL_SECTIONS.filter((section) => metrics.some((metric) => SECTION_BY_METRIC.get(metric) === section));
  return Object.fromEntries(chosen.map((section) => [section, SECTIONS[section](figures)]));
}

export function bytesOf(segment: SegmentEntry): number {
  return sumOf(filesOf(segment), ({ size }) => size);
}

export function sumOf<T>(items: readonly T[], figure: (item: T) => number): number {
  return items.reduce((sum, item) => sum + figure(item), 0);
}

function searchSection(figures: Figures): JsonOutputObject {
  const { sum, views, engine, options } = figures;
  const labels = views.flatMap(({ metadata }) => engine.searchPool.labels.byIndex.get(metadata.uuid) ?? []);
  const [scrolls, pointsInTime] = [figures.held('scrolls'), figures.held('pointsInTime')];
  const groups = [...new Set(labels.flatMap((each) => [...each.groups.keys()]))]
    .filter((name) => options.groups?.some((pattern) => pattern === '_all' || matchesGlob(pattern, name)))
    .map((name) => [name, renderSearches(addUp(labels.flatMap((each) => each.groups.get(name) ?? [])))] as const);
  const labelled = addUp(labels.map(({ all }) => all));
  return {
    open_contexts: scrolls + pointsInTime,
    ...renderSearches({ ...labelled, searches: sum(Stat.Searches), searchMillis: sum(Stat.SearchesMillis) }),
    query_current: sum(Stat.RunningSearches),
    query_failed: sum(Stat.FailedSearches),
    scroll_total: sum(Stat.Scrolls),
    scroll_time_in_millis: sum(Stat.ScrollsMillis),
    scroll_current: scrolls,
    point_in_time_total: sum(Stat.PointsInTime),
    point_in_time_time_in_millis: sum(Stat.PointsInTimeMillis),
    point_in_time_current: pointsInTime,
    groups: groups.length > 0 ? new Map(groups) : undefined,
  };
}

/** A search fetches its hits as it ends, and not in a phase of its own, so all its time stands under `query`. */
function renderSearches({ searches, searchMillis, suggestions, suggestionMillis }: LabelCount): JsonOutputObject {
  return {
    query_total: searches,
    query_time_in_millis: Math.floor(searchMillis),
    fetch_total: searches,
    ...none('fetch_time_in_millis fetch_current'),
    suggest_total: suggestions,
    suggest_time_in_millis: Math.floor(suggestionMillis),
    suggest_current: 0,
  };
}

function addUp(counts: readonly LabelCount[]): LabelCount {
  const total = noLabelCount();
  for (const name of Object.keys(total) as (keyof LabelCount)[]) total[name] = sumOf(counts, (count) => count[name]);
  return total;
}

function fileSizesOf(segments: readonly SegmentEntry[]): JsonOutputObject {
  const files = segments.flatMap(filesOf);
  const kinds = Object.entries({ seg: 'Segments', del: 'Deleted documents', graph: 'Vector graphs' });
  return Object.fromEntries(
    kinds.map(([extension, description]) => {
      const size = sumOf(files, ({ name, size }) => (name.endsWith(`.${extension}`) ? size : 0));
      return [extension, size > 0 ? { size_in_bytes: size, description } : undefined];
    }),
  );
}
