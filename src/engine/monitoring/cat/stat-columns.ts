import { column, type CatColumn } from '../../../backend/cat-table.ts';
import type { EngineParts } from '../../actions/engine-parts.ts';
import type { IndexView } from '../../protocol.ts';
import { INDEX_METRICS, statsOf, type Section } from '../figures.ts';

/** A line has a figure's path in `_stats`, its column's name if that is another, and the column's aliases. */
const STAT_COLUMNS = `
  completion.size_in_bytes completion.size cs completionSize
  fielddata.memory_size_in_bytes fielddata.memory_size fm fielddataMemory
  fielddata.evictions fe fielddataEvictions
  query_cache.memory_size_in_bytes query_cache.memory_size qcm queryCacheMemory
  query_cache.evictions qce queryCacheEvictions
  request_cache.memory_size_in_bytes request_cache.memory_size rcm requestCacheMemory
  request_cache.evictions rce requestCacheEvictions
  request_cache.hit_count rchc requestCacheHitCount
  request_cache.miss_count rcmc requestCacheMissCount
  flush.total ft flushTotal
  flush.total_time_in_millis flush.total_time ftt flushTotalTime
  get.current gc getCurrent
  get.time_in_millis get.time gti getTime
  get.total gto getTotal
  get.exists_time_in_millis get.exists_time geti getExistsTime
  get.exists_total geto getExistsTotal
  get.missing_time_in_millis get.missing_time gmti getMissingTime
  get.missing_total gmto getMissingTotal
  indexing.delete_current idc indexingDeleteCurrent
  indexing.delete_time_in_millis indexing.delete_time idti indexingDeleteTime
  indexing.delete_total idto indexingDeleteTotal
  indexing.index_current iic indexingIndexCurrent
  indexing.index_time_in_millis indexing.index_time iiti indexingIndexTime
  indexing.index_total iito indexingIndexTotal
  indexing.index_failed iif indexingIndexFailed
  merges.current mc mergesCurrent
  merges.current_docs mcd mergesCurrentDocs
  merges.current_size_in_bytes merges.current_size mcs mergesCurrentSize
  merges.total mt mergesTotal
  merges.total_docs mtd mergesTotalDocs
  merges.total_size_in_bytes merges.total_size mts mergesTotalSize
  merges.total_time_in_millis merges.total_time mtt mergesTotalTime
  refresh.total rto refreshTotal
  refresh.total_time_in_millis refresh.time rti refreshTime
  refresh.external_total
  refresh.external_total_time_in_millis refresh.external_time
  refresh.listeners rli refreshListeners
  search.fetch_current sfc searchFetchCurrent
  search.fetch_time_in_millis search.fetch_time sfti searchFetchTime
  search.fetch_total sfto searchFetchTotal
  search.open_contexts so searchOpenContexts
  search.query_current sqc searchQueryCurrent
  search.query_time_in_millis search.query_time sqti searchQueryTime
  search.query_total sqto searchQueryTotal
  search.query_failed sqf searchQueryFailed
  search.scroll_current scc searchScrollCurrent
  search.scroll_time_in_millis search.scroll_time scti searchScrollTime
  search.scroll_total scto searchScrollTotal
  search.point_in_time_current spc searchPointInTimeCurrent
  search.point_in_time_time_in_millis search.point_in_time_time spti searchPointInTimeTime
  search.point_in_time_total spto searchPointInTimeTotal
  segments.count sc segmentsCount
  segments.memory_in_bytes segments.memory sm segmentsMemory
  segments.index_writer_memory_in_bytes segments.index_writer_memory siwm segmentsIndexWriterMemory
  segments.version_map_memory_in_bytes segments.version_map_memory svmm segmentsVersionMapMemory
  segments.fixed_bit_set_memory_in_bytes segments.fixed_bitset_memory sfbm fixedBitsetMemory
  search.suggest_current suggest.current suc suggestCurrent
  search.suggest_time_in_millis suggest.time suti suggestTime
  search.suggest_total suggest.total suto suggestTotal`;

/** A row that stands for some indices. Without them, its figures are unknown. */
export interface StatRow {
  figure(section: Section, name: string): number | undefined;
}

export function statRow(views: readonly IndexView[] | undefined, engine: EngineParts): StatRow {
  let stats: ReturnType<typeof statsOf> | undefined;
  return {
    figure: (section, name) => views && ((stats ??= statsOf(views, engine, INDEX_METRICS))[section]?.[name] as number),
  };
}

export function statColumn(path: string, names: string, isExtra = false): CatColumn<StatRow> {
  const [section, name] = path.split('.');
  const kind = path.endsWith('_bytes') ? 'bytes' : path.endsWith('_millis') ? 'time' : undefined;
  const value = (row: StatRow): number | undefined => row.figure(section as Section, name);
  return column(names, `${path} of _stats`, value, { kind, isExtra, isRight: true });
}

/** The figures of `_stats`, which are shown only when they are asked for. */
export function statColumns(): CatColumn<StatRow>[] {
  return STAT_COLUMNS.trim()
    .split(/\n\s*/)
    .map((line) => {
      const [path, ...names] = line.split(' ');
      return statColumn(path, names[0]?.includes('.') ? names.join(' ') : line, true);
    });
}
