import type { SettingDefinition } from './definition.ts';
import { boolean, duration, integer, list, matching, oneOf, replicaRange, size, text } from './value-types.ts';

export const INDEX_SETTINGS = {
  'index.number_of_shards': {
    type: integer(1, 1024),
    default: '1',
    final: true,
    description: 'Kept and reported. The built-in engine holds an index as one shard.',
  },
  'index.number_of_routing_shards': {
    type: integer(1),
    final: true,
    description: 'Kept and reported. A multiple of the shards that `_split` may ask for.',
  },
  'index.routing_partition_size': {
    type: integer(1),
    default: '1',
    final: true,
    description: 'Kept and reported.',
  },
  'index.number_of_replicas': {
    type: integer(0),
    default: '1',
    dynamic: true,
    description: 'Kept and reported. The built-in engine holds one copy.',
  },
  'index.auto_expand_replicas': {
    type: replicaRange,
    default: 'false',
    dynamic: true,
    description: 'Kept and reported.',
  },
  'index.refresh_interval': {
    type: duration(-1),
    default: '1s',
    dynamic: true,
    description: 'How often writes become searchable; `-1` turns periodic refresh off.',
  },
  'index.hidden': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether patterns pass over the index.',
  },
  'index.blocks.write': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Refuses writes of documents.',
  },
  'index.blocks.read': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Refuses searches and gets.',
  },
  'index.blocks.metadata': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Refuses to show or change mappings, settings and aliases.',
  },
  'index.blocks.read_only': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Refuses all changes but that of these blocks.',
  },
  'index.blocks.read_only_allow_delete': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'The same, with a 429, but the index may be deleted.',
  },
  'index.query.default_field': {
    type: list,
    default: '*',
    dynamic: true,
    description: 'The fields that a query searches if it names none.',
  },
  'index.default_pipeline': {
    type: text,
    default: '_none',
    dynamic: true,
    description: 'The ingest pipeline for writes that name none.',
  },
  'index.final_pipeline': {
    type: text,
    default: '_none',
    dynamic: true,
    description: 'The ingest pipeline that every write goes through last.',
  },
  'index.mapping.ignore_malformed': {
    type: boolean,
    default: 'false',
    description: 'The default of `ignore_malformed`.',
  },
  'index.mapping.coerce': {
    type: boolean,
    default: 'true',
    description: 'The default of `coerce`.',
  },
  'index.gc_deletes': {
    type: duration(-1),
    default: '60s',
    dynamic: true,
    description: 'How long the version of a deleted document is remembered.',
  },
  'index.translog.durability': {
    type: oneOf('request', 'async'),
    default: 'REQUEST',
    dynamic: true,
    description: 'Accepted. With either value, a write is synced to disk before it is acknowledged.',
  },
  'index.translog.flush_threshold_size': {
    type: size(56),
    default: '256mb',
    dynamic: true,
    description: 'The size of the write-ahead log at which the index is committed.',
  },
  'index.requests.cache.enable': {
    type: boolean,
    default: 'true',
    dynamic: true,
    description: 'Accepted; it changes no answer.',
  },
  'index.queries.cache.enabled': {
    type: boolean,
    default: 'true',
    description: 'Accepted; it changes no answer.',
  },
  'index.codec': {
    type: oneOf('default', 'lz4', 'best_compression', 'zlib', 'zstd', 'zstd_no_dict'),
    default: 'default',
    description: 'Accepted; it changes no answer.',
  },
  'index.store.type': {
    type: matching(/^((hybrid|mmap|nio|simple)?fs)?$/, '`fs`, `hybridfs`, `mmapfs`, `niofs` or `simplefs`'),
    default: '',
    description: 'Accepted; it changes no answer.',
  },
  'index.vector': {
    type: boolean,
    default: 'false',
    description: 'Marks the index as one with `vector` fields.',
  },
  'index.vector.exact_search_threshold': {
    type: integer(1),
    dynamic: true,
    description: 'A filtered vector search is exact in a segment where fewer documents than this match.',
  },
  'index.uuid': { type: text, private: true, description: 'The unique id of the index.' },
  'index.creation_date': {
    type: integer(0, Number.MAX_SAFE_INTEGER),
    final: true,
    description: 'When the index was created, in milliseconds since 1970.',
  },
  'index.provided_name': { type: text, private: true, description: 'The name that the index was created with.' },
  'index.version.created': { type: text, private: true, description: 'The version that created the index.' },
  'index.verified_before_close': { type: boolean, private: true, description: 'Set while the index is closed.' },
  'index.resize.source.name': { type: text, private: true, description: 'The index that this one was copied from.' },
  'index.resize.source.uuid': { type: text, private: true, description: 'The unique id of that index.' },
} satisfies Record<`index.${string}`, SettingDefinition>;
