import { ApiError, unsupported } from '../common/errors.ts';
import { SETTINGS_BY_SCOPE, type SettingScope } from './registry.ts';

/** Index settings, and groups of them, that OpenSearch has and Ballast has not. */
const UNSUPPORTED_INDEX_SETTINGS = `
  allocation analysis analyze append_only blocks check_pending_flush codec.compression_level composite_index
  compound_format default_pipeline derived_source final_pipeline hidden highlight indexing knn lifecycle
  load_fixed_bitset_filters_eagerly mapping.coerce mapping.field_name_length mapping.ignore_malformed
  mapping.nested_fields mapping.nested_objects max_adjacency_matrix_filters max_docvalue_fields_search
  max_inner_result_window max_ngram_diff max_refresh_listeners max_regex_length max_rescore_window max_script_fields
  max_shingle_diff max_slices_per_pit max_slices_per_scroll merge merge_on_flush number_of_routing_shards
  number_of_search_replicas opendistro percolator plugins priority query query_string remote_store replication routing
  routing_partition_size search shard soft_deletes sort store translog.generation_threshold_size translog.retention
  translog.sync_interval unassigned use_compound_file warmer write`
  .trim()
  .split(/\s+/)
  .map((name) => `index.${name}.`);

/** The error for a name that the registry does not have. */
export function unknownSetting(name: string, scope: SettingScope): ApiError {
  if (scope === 'index' && UNSUPPORTED_INDEX_SETTINGS.some((group) => `${name}.`.startsWith(group))) {
    return unsupported(`setting [${name}]`);
  }
  const similar = [...SETTINGS_BY_SCOPE[scope].keys()].filter((known) => isMisspelling(name, known));
  let advice = '';
  if (similar.length === 1) advice = ` did you mean [${similar[0]}]?`;
  else if (similar.length > 1) advice = ` did you mean any of [${similar.join(', ')}]?`;
  return new ApiError('settings_exception', `unknown setting [${name}]${advice}`);
}

const MAX_EDITS = 3;

function isMisspelling(typed: string, known: string): boolean {
  if (Math.abs(typed.length - known.length) > MAX_EDITS) return false;
  let edits = Array.from({ length: known.length + 1 }, (_, i) => i);
  for (let t = 0; t < typed.length; t++) {
    const next = [t + 1];
    for (let k = 0; k < known.length; k++) {
      next.push(Math.min(next[k] + 1, edits[k + 1] + 1, edits[k] + (typed[t] === known[k] ? 0 : 1)));
    }
    edits = next;
  }
  return edits[known.length] <= MAX_EDITS;
}
