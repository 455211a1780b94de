import { ApiError, unsupported } from '../common/errors.ts';
import type { SettingScope } from './definition.ts';
import { SETTINGS_BY_SCOPE } from './registry.ts';

/** Settings, and groups of them, that OpenSearch has and Ballast has not. They would change answers. */
const UNSUPPORTED: Readonly<Record<SettingScope, string>> = {
  index: `index.append_only index.blocks.search_only index.composite_index index.data_path index.derived_source
    index.ingestion_source index.mode index.opendistro index.percolator index.plugins index.query.parse
    index.remote_store index.search.default_pipeline`,
  node: `opendistro plugins search.allow_expensive_queries
    search.default_search_timeout search.phase_took_enabled`,
};

export function isUnsupported(name: string, scope: SettingScope): boolean {
  return UNSUPPORTED[scope].split(/\s+/).some((group) => `${name}.`.startsWith(`${group}.`));
}

/** The error for a name that the registry does not have. */
export function unknownSetting(name: string, scope: SettingScope): ApiError {
  if (isUnsupported(name, scope)) return unsupported(`setting [${name}]`);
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
