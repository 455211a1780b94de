import type { SettingDefinition } from './definition.ts';
import { integer } from './value-types.ts';

export const INDEX_LIMITS = {
  'index.max_result_window': {
    type: integer(1),
    default: '10000',
    dynamic: true,
    description: 'The largest `from` + `size` of a search.',
  },
  'index.max_terms_count': {
    type: integer(1),
    default: '65536',
    dynamic: true,
    description: 'The most values in a `terms` query.',
  },
  'index.max_inner_result_window': {
    type: integer(1),
    default: '100',
    dynamic: true,
    description: 'The largest `from` + `size` of `inner_hits`.',
  },
  'index.max_rescore_window': {
    type: integer(1),
    dynamic: true,
    description: 'The largest `window_size` of a `rescore`; `index.max_result_window` unless set.',
  },
  'index.max_slices_per_scroll': {
    type: integer(1),
    default: '1024',
    dynamic: true,
    description: 'The most slices of a scroll.',
  },
  'index.max_slices_per_pit': {
    type: integer(1),
    default: '1024',
    dynamic: true,
    description: 'The most slices of a point in time.',
  },
  'index.max_docvalue_fields_search': {
    type: integer(0),
    default: '100',
    dynamic: true,
    description: 'The most fields in `docvalue_fields`.',
  },
  'index.max_script_fields': {
    type: integer(0),
    default: '32',
    dynamic: true,
    description: 'The most fields in `script_fields`.',
  },
  'index.max_adjacency_matrix_filters': {
    type: integer(2),
    default: '100',
    dynamic: true,
    description: 'The most filters of an `adjacency_matrix`.',
  },
  'index.max_ngram_diff': {
    type: integer(0),
    default: '1',
    dynamic: true,
    description: 'The largest difference between `min_gram` and `max_gram`.',
  },
  'index.max_shingle_diff': {
    type: integer(0),
    default: '3',
    dynamic: true,
    description: 'The largest difference between the sizes of shingles.',
  },
  'index.analyze.max_token_count': {
    type: integer(1),
    default: '10000',
    dynamic: true,
    description: 'The most tokens that `_analyze` returns.',
  },
  'index.highlight.max_analyzed_offset': {
    type: integer(1),
    default: '1000000',
    dynamic: true,
    description: 'The longest text that is analyzed for highlighting.',
  },
  'index.mapping.nested_fields.limit': {
    type: integer(0),
    default: '50',
    dynamic: true,
    description: 'The most `nested` fields in the mapping.',
  },
  'index.mapping.nested_objects.limit': {
    type: integer(0),
    default: '10000',
    dynamic: true,
    description: 'The most nested objects in one document.',
  },
  'index.mapping.field_name_length.limit': {
    type: integer(1),
    dynamic: true,
    description: 'The longest name of a field.',
  },
  'index.mapping.total_fields.limit': {
    type: integer(0),
    default: '1000',
    dynamic: true,
    description: 'The most fields in the mapping.',
  },
  'index.mapping.depth.limit': {
    type: integer(1),
    default: '20',
    dynamic: true,
    description: 'The deepest nesting of objects in the mapping.',
  },
  'index.max_regex_length': {
    type: integer(1),
    default: '1000',
    dynamic: true,
    description: 'The longest regular expression in a query.',
  },
} satisfies Record<`index.${string}`, SettingDefinition>;
