import { availableParallelism, hostname } from 'node:os';
import { boolean, duration, httpUrl, integer, oneOf, replicaRange, size, text, type ValueType } from './value-types.ts';

export interface SettingDefinition {
  readonly type: ValueType<unknown>;
  /** Spelt as a user would spell it. A setting without one reads as undefined until it is set. */
  readonly default?: string;
  /** What the docs say in place of a default that depends on the machine. */
  readonly defaultSummary?: string;
  /** Whether it can change once its index exists or its node runs. */
  readonly dynamic?: boolean;
  /** Set by the engine, never by users. */
  readonly private?: boolean;
  readonly description: string;
}

export type SettingScope = 'node' | 'index';

const MB = 1024 ** 2;

const NODE_SETTINGS = {
  'http.port': {
    type: integer(0, 65535),
    default: '9200',
    description: 'The port to listen on; 0 picks a free one.',
  },
  'http.host': {
    type: text,
    default: '127.0.0.1',
    description: 'The address to listen on.',
  },
  'http.max_content_length': {
    type: size(1, 2047 * MB),
    default: '100mb',
    description: 'The largest request body, before and after decompression. A larger one gets a 413.',
  },
  'http.drain_timeout': {
    type: duration(0),
    default: '8s',
    description: 'How long a stopping server waits for requests in flight before it drops their connections.',
  },
  'path.data': {
    type: text,
    default: 'data',
    description: 'The folder that holds the indices, relative to the working directory.',
  },
  'node.memory': {
    type: size(128 * MB),
    default: '1gb',
    description: 'The memory budget. Request bodies in flight may take a quarter of it; further ones get a 429.',
  },
  'node.name': {
    type: text,
    default: hostname() || 'ballast',
    defaultSummary: 'the host name',
    description: 'The name that the node reports.',
  },
  'cluster.name': {
    type: text,
    default: 'ballast',
    description: 'The cluster name that the node reports.',
  },
  'cluster.url': {
    type: httpUrl,
    description: 'An OpenSearch cluster to use in place of the built-in engine. Credentials in it go as basic auth.',
  },
  'thread_pool.search.size': {
    type: integer(1, 64),
    default: String(Math.min(availableParallelism(), 64)),
    defaultSummary: 'the number of cores',
    description: 'The number of search threads.',
  },
  'search.max_buckets': {
    type: integer(0),
    default: '65535',
    description: 'The most aggregation buckets in one response.',
  },
  'indices.query.bool.max_clause_count': {
    type: integer(1),
    default: '1024',
    description: 'The most clauses in one query.',
  },
  'action.auto_create_index': {
    type: boolean,
    default: 'true',
    description: 'Whether writing to a missing index creates it.',
  },
  'node.reported_version': {
    type: text,
    default: '8.19.0',
    description: 'The version that `GET /` reports, which clients choose their requests by.',
  },
  'http.compression': {
    type: boolean,
    default: 'true',
    description: 'Whether replies are gzipped for clients that ask for it.',
  },
  'reindex.remote.allowlist': {
    type: text,
    description: 'The `host:port` patterns, with commas between them, that `_reindex` may read from.',
  },
  'logger.level': {
    type: oneOf('debug', 'info', 'warn', 'error', 'off'),
    default: 'info',
    description: 'The least severe level that is logged, as JSON lines on standard error.',
  },
} satisfies Record<string, SettingDefinition>;

const INDEX_SETTINGS = {
  'index.number_of_shards': {
    type: integer(1, 1024),
    default: '1',
    description: 'Kept and reported. The built-in engine holds an index as one shard.',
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
    private: true,
    description: 'When the index was created, in milliseconds since 1970.',
  },
  'index.provided_name': { type: text, private: true, description: 'The name that the index was created with.' },
  'index.version.created': { type: text, private: true, description: 'The version that created the index.' },
} satisfies Record<`index.${string}`, SettingDefinition>;

/** Every setting but the group `index.similarity.*`, whose names users choose. */
export const REGISTRY = { ...NODE_SETTINGS, ...INDEX_SETTINGS };

export type SettingName = keyof typeof REGISTRY;
export type NodeSettingName = keyof typeof NODE_SETTINGS;

export const SETTINGS_BY_SCOPE: Readonly<Record<SettingScope, ReadonlyMap<string, SettingDefinition>>> = {
  node: new Map(Object.entries(NODE_SETTINGS)),
  index: new Map(Object.entries(INDEX_SETTINGS)),
};
