import type { SettingDefinition } from './definition.ts';
import { boolean, list } from './value-types.ts';

/** How an index lays its documents out. A schema checks these against the mapping. */
export const LAYOUT_SETTINGS = {
  'index.sort.field': {
    type: list,
    final: true,
    description: 'The fields that each segment keeps its documents in order by.',
  },
  'index.sort.order': { type: list, final: true, description: 'For each sort field, `asc` (the default) or `desc`.' },
  'index.sort.missing': {
    type: list,
    final: true,
    description: 'For each sort field, `_last` (the default) or `_first`.',
  },
  'index.sort.mode': {
    type: list,
    final: true,
    description: 'For each sort field, which of several values counts: `min` (the default when ascending) or `max`.',
  },
  'index.cluster.field': {
    type: list,
    final: true,
    description: 'The sort fields whose runs of equal values are recorded.',
  },
  'index.search.turbo.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether aggregations use the sort order and runs, and new segments record the sums of their blocks.',
  },
} satisfies Record<`index.${string}`, SettingDefinition>;
