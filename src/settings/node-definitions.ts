import { availableParallelism, hostname } from 'node:os';
import type { SettingDefinition } from './definition.ts';
import { boolean, creationRules, duration, integer, list, matching, oneOf, size, text } from './value-types.ts';

const MB = 1024 ** 2;
const LONGEST_TIMER = 24 * 24 * 3_600_000;

export const NODE_SETTINGS = {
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
  'thread_pool.search.size': {
    type: integer(1, 64),
    default: String(Math.min(availableParallelism(), 64)),
    defaultSummary: 'the number of cores',
    description: 'The number of search threads.',
  },
  'node.reported_version': {
    type: matching(/^([1-3]|[7-9])\.\d+\.\d+$/, 'a version: 1 to 3 report OpenSearch, 7 to 9 Elasticsearch'),
    default: '8.19.0',
    description: 'The version that `GET /` reports, which clients choose their requests by.',
  },
  'http.compression': {
    type: boolean,
    default: 'true',
    description: 'Whether replies are gzipped for clients that ask for it.',
  },
  'reindex.remote.allowlist': {
    type: list,
    default: '',
    defaultSummary: 'none',
    description: 'The `host:port` patterns, with `*`, that `_reindex` may read from.',
  },
  'reindex.remote.whitelist': {
    type: list,
    default: '',
    defaultSummary: 'none',
    description: 'The older name of `reindex.remote.allowlist`. Both apply.',
  },
  'logger.level': {
    type: oneOf('debug', 'info', 'warn', 'error', 'off'),
    default: 'info',
    description: 'The least severe level that is logged, as JSON lines on standard error.',
  },
  'search.max_buckets': {
    type: integer(0),
    default: '65535',
    dynamic: true,
    description: 'The most aggregation buckets in one response.',
  },
  'indices.query.bool.max_clause_count': {
    type: integer(1),
    default: '1024',
    dynamic: true,
    description: 'The most clauses in one query.',
  },
  'search.max_open_scroll_context': {
    type: integer(0),
    default: '500',
    dynamic: true,
    description: 'The most open scrolls. Each keeps files from being deleted.',
  },
  'search.max_open_pit_context': {
    type: integer(0),
    default: '300',
    dynamic: true,
    description: 'The most open points in time.',
  },
  'search.max_keep_alive': {
    type: duration(0, LONGEST_TIMER),
    default: '24h',
    dynamic: true,
    description: 'The longest keep-alive of a scroll.',
  },
  'point_in_time.max_keep_alive': {
    type: duration(0, LONGEST_TIMER),
    default: '24h',
    dynamic: true,
    description: 'The longest keep-alive of a point in time.',
  },
  'search.cancel_after_time_interval': {
    type: duration(-1),
    default: '-1',
    dynamic: true,
    description: 'The `cancel_after_time_interval` of a search that gives none; `-1` for no limit.',
  },
  'search.default_allow_partial_results': {
    type: boolean,
    default: 'true',
    dynamic: true,
    description: 'Whether a search goes on without an index that has failed.',
  },
  'action.auto_create_index': {
    type: creationRules,
    default: 'true',
    dynamic: true,
    description: 'Whether writing to a missing index creates it. Of patterns, the first that matches decides.',
  },
  'action.destructive_requires_name': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether deleting, closing, opening and blocking indices refuse patterns and `_all`.',
  },
  'cluster.default_number_of_replicas': {
    type: integer(0),
    default: '1',
    dynamic: true,
    description: 'The `index.number_of_replicas` of a new index.',
  },
  'cluster.indices.close.enable': {
    type: boolean,
    default: 'true',
    dynamic: true,
    description: 'Whether indices may be closed.',
  },
  'cluster.blocks.read_only': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Refuses all changes but that of these blocks.',
  },
  'cluster.blocks.read_only_allow_delete': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'The same, but indices may be deleted.',
  },
  'cluster.blocks.create_index': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Refuses new indices.',
  },
} satisfies Record<string, SettingDefinition>;
