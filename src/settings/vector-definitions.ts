import type { SettingDefinition } from './definition.ts';
import { boolean, duration, integer, oneOf, sizeOrShare } from './value-types.ts';

const ONLY_TUNES = 'Accepted; it changes no answer.';

export const VECTOR_INDEX_SETTINGS = {
  'index.vector': { type: boolean, default: 'false', description: 'Marks the index as one with `vector` fields.' },
  'index.vector.exact_search_threshold': {
    type: integer(1),
    dynamic: true,
    description: 'A filtered vector search is exact in a segment where fewer documents than this match.',
  },
  'index.vector.search.concurrency.enabled': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether a vector search gives some of its segments to idle threads.',
  },
  'index.knn': {
    type: boolean,
    default: 'false',
    final: true,
    description: 'Gives a graph to `knn_vector` fields that name no `method`.',
  },
  'index.knn.algo_param.ef_search': {
    type: integer(2, 100_000),
    default: '100',
    dynamic: true,
    description: 'The candidates that a walk keeps on a `knn_vector` field.',
  },
  'index.knn.advanced.filtered_exact_search_threshold': {
    type: integer(-1),
    default: '-1',
    dynamic: true,
    description: 'As `index.vector.exact_search_threshold`, but including the number itself.',
  },
  'index.knn.advanced.approximate_threshold': { type: integer(-1), dynamic: true, description: ONLY_TUNES },
  'index.knn.derived_source.enabled': { type: boolean, description: ONLY_TUNES },
  'index.knn.memory_optimized_search': { type: boolean, description: ONLY_TUNES },
  'index.bpack.knn.hnsw.space': {
    type: oneOf('cosine', 'l2', 'dot_prod', 'innerproduct'),
    default: 'cosine',
    final: true,
    description: 'The metric of `bpack_vector` and `bpack_knn_vector` fields.',
  },
  'index.bpack.knn.hnsw.m': {
    type: integer(2, 100),
    default: '16',
    final: true,
    description: 'Half the most links of a node in their graphs.',
  },
  'index.bpack.knn.hnsw.ef_construction': {
    type: integer(2, 1024),
    default: '512',
    final: true,
    description: 'The candidates kept while a node is inserted in their graphs.',
  },
} satisfies Record<`index.${string}`, SettingDefinition>;

const dynamic = <Definition extends SettingDefinition>(definition: Definition): Definition => ({
  ...definition,
  dynamic: true,
});
const alsoCalled = (name: string): string => `Another name for \`${name}\`. Of those that are set, the least counts.`;
const LIMIT = 'native.cache.circuit_breaker.cpu.limit';
const EXPIRY = 'native.cache.expiry.time';
const ONE_BUILDER = 'Accepted. Graphs are built on one thread.';

export const VECTOR_NODE_SETTINGS = {
  'native.cache.circuit_breaker.enabled': dynamic({
    type: boolean,
    default: 'true',
    description: 'Whether the memory of vector graphs has a limit of its own within the page cache.',
  }),
  [LIMIT]: dynamic({ type: sizeOrShare, description: 'That limit. Without it, graphs share the whole page cache.' }),
  'native.cache.expiry.enabled': dynamic({
    type: boolean,
    default: 'false',
    description: 'Whether graphs that are not searched leave the cache.',
  }),
  [EXPIRY]: dynamic({ type: duration(0), default: '24h', description: 'After how long they do.' }),
  'native.vector.index_threads': dynamic({ type: integer(1), default: '4', description: ONE_BUILDER }),
  'knn.memory.circuit_breaker.enabled': dynamic({
    type: boolean,
    default: 'true',
    description: 'Another switch for the limit. Either turns it off.',
  }),
  'knn.memory.circuit_breaker.limit': dynamic({ type: sizeOrShare, description: alsoCalled(LIMIT) }),
  'knn.circuit_breaker.unset.percentage': dynamic({
    type: integer(0, 100),
    default: '75',
    description: 'The breaker counts as tripped until graphs take less than this share of the limit.',
  }),
  'knn.cache.item.expiry.enabled': dynamic({
    type: boolean,
    default: 'false',
    description: 'Whether `knn.cache.item.expiry.minutes` counts.',
  }),
  'knn.cache.item.expiry.minutes': dynamic({ type: duration(0), default: '3h', description: alsoCalled(EXPIRY) }),
  'knn.algo_param.index_thread_qty': dynamic({ type: integer(1, 32), default: '1', description: ONE_BUILDER }),
  'bpack.knn.memory.circuit_breaker.limit': dynamic({ type: sizeOrShare, description: alsoCalled(LIMIT) }),
  'bpack.knn.circuit_breaker.unset.percentage': dynamic({
    type: integer(0, 100),
    description: 'Counts in place of `knn.circuit_breaker.unset.percentage`.',
  }),
  'bpack.knn.cache.item.expiry.time': dynamic({
    type: duration(0),
    description: `${alsoCalled(EXPIRY)} It needs no switch.`,
  }),
  'bpack.knn.memory.cache.limit': dynamic({
    type: sizeOrShare,
    description: 'Accepted. Scans read through the page cache.',
  }),
  'bpack.knn.memory.cache.expiry.time': dynamic({ type: duration(0), description: 'Accepted, likewise.' }),
  'bpack.knn.hnsw.index_thread_qty': dynamic({ type: integer(1, 32), default: '1', description: ONE_BUILDER }),
} satisfies Record<string, SettingDefinition>;
