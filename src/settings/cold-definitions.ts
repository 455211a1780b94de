import { illegalArgument } from '../common/errors.ts';
import type { SettingDefinition } from './definition.ts';
import { boolean, duration, integer, list, matching, oneOf, size, text, type ValueType } from './value-types.ts';

export const DAY = 86_400_000;

/** Lucene's names for the kinds of data, by which caches are chosen. */
export type FileType = 'fdt' | 'fdx' | 'tim' | 'tip' | 'nvd' | 'dvd' | 'vec' | 'vex' | 'liv';

const days: ValueType<number> = { ...duration(DAY, 365 * DAY), summary: '`1d` to `365d`' };
const seconds: ValueType<number> = {
  summary: 'seconds, or a duration',
  parse: (value, name) => duration(0).parse(/^\d+$/.test(value) ? `${value}s` : value, name),
};
const storeUrl: ValueType<string> = {
  summary: '`file://FOLDER` or `s3://BUCKET/PREFIX`',
  parse(value, name) {
    if (/^(file:\/\/.|s3:\/\/[\w.-]+(\/|$))/.test(value)) return value;
    throw illegalArgument(`[${name}] must be file://FOLDER or s3://BUCKET/PREFIX, without credentials`);
  },
};

/** These are given for an index, or for all. */
const OF_BOTH = {
  'index.frozen.obs.max_bytes_per_sec': {
    type: size(0),
    default: '150mb',
    dynamic: true,
    description: 'How fast an index is uploaded while it is frozen; 0 for no limit. That of the index wins.',
  },
  'index.frozen.reader.cache.expire.duration.seconds': {
    type: seconds,
    default: '300s',
    dynamic: true,
    description: 'How long a search thread keeps a frozen index open after a search. That of the index wins.',
  },
} satisfies Record<string, SettingDefinition>;

export const COLD_NODE_SETTINGS = {
  ...OF_BOTH,
  'index.frozen.reader.cache.max.size': {
    type: integer(1),
    default: '100',
    dynamic: true,
    description: 'How many frozen indices a search thread keeps open.',
  },
  'low_cost.obs.url': {
    type: storeUrl,
    defaultSummary: '`cold` in the data folder',
    description: 'Where indices are frozen to.',
  },
  'low_cost.obs.endpoint': { type: text, description: "The URL of an S3 service other than Amazon's." },
  'low_cost.obs.region': { type: text, description: 'The region of the bucket, in place of `AWS_REGION`.' },
  'low_cost.obs.path_style_access': {
    type: boolean,
    defaultSummary: '`true` with an endpoint',
    description: "Whether the bucket's name goes in the path.",
  },
  'low_cost.obs.read_timeout': { type: duration(1), default: '30s', description: 'How long S3 may be silent.' },
  'low_cost.obs.max_retries': {
    type: integer(0, 100),
    default: '8',
    description: 'How often a request to S3 is repeated.',
  },
  'low_cost.obs.archive.storage_class': {
    type: matching(/^[A-Z_]+$/, 'a storage class of S3'),
    default: 'GLACIER',
    description: 'What archived objects become.',
  },
  'low_cost.obs.index.upload.threshold.use.multipart': {
    type: size(0),
    default: '1gb',
    dynamic: true,
    description: 'A larger file is uploaded in parts. One above 8 MB always is, since a request is held in memory.',
  },
  'low_cost.obs.repository': {
    type: text,
    dynamic: true,
    description: 'On a cluster, the snapshot repository that indices are frozen to.',
  },
  'low_cost.obs.blockcache.names': {
    type: list,
    default: 'default',
    description: 'The block caches. One must be `default`.',
  },
  'low_cost.obs.blockcache.<NAME>.type': {
    type: oneOf('memory', 'file'),
    default: 'memory',
    description: 'Where it is kept.',
  },
  'low_cost.obs.blockcache.<NAME>.blockshift': {
    type: integer(9, 24),
    default: '13',
    description: 'Its blocks have 2 to this power of bytes.',
  },
  'low_cost.obs.blockcache.<NAME>.bank.count': {
    type: integer(1, 4096),
    default: '1',
    description: 'How many banks it has.',
  },
  'low_cost.obs.blockcache.<NAME>.number.blocks.perbank': {
    type: integer(1, 2 ** 22),
    default: '8192',
    description: 'How many blocks each bank has.',
  },
  'low_cost.obs.blockcache.<NAME>.file.types': {
    type: list,
    default: '',
    description: 'The kinds of data that go to it.',
  },
  'low_cost.obs.blockcache.<NAME>.exclude.file.types': { type: list, default: '', description: 'Those that never do.' },
  'low_cost.local_cache.max.capacity': {
    type: integer(10, 5000),
    default: '500',
    dynamic: true,
    description: 'How many frozen indices may have date columns on the local disk.',
  },
  'low_cost.obs_rate_index.evict_time': {
    type: days,
    default: '30d',
    dynamic: true,
    description: 'How long the `.freeze_obs_rate-*` indices are kept.',
  },
  'node.attr.<KEY>': { type: text, description: 'An attribute of the data folder, for the rules of allocation.' },
  'node.folders.<NAME>.path': { type: text, description: 'A further folder for segments, such as one on a warm disk.' },
  'node.folders.<NAME>.attr.<KEY>': { type: text, description: 'An attribute of that folder.' },
} satisfies Record<string, SettingDefinition>;

export const COLD_INDEX_SETTINGS = {
  ...OF_BOTH,
  'index.low_cost.local_cache.threshold': {
    type: integer(0, 100),
    default: '50',
    dynamic: true,
    description: 'Once frozen, its date columns are kept locally if less than this percentage of its fields are dates.',
  },
  'index.low_cost.local_cache.evict_time': {
    type: days,
    default: '30d',
    dynamic: true,
    description: 'For how long after it was frozen they are.',
  },
  'index.freezing': { type: boolean, private: true, description: 'Set while the index is being frozen.' },
  'index.frozen_low_cost': { type: boolean, private: true, description: 'Set while it is frozen.' },
  'index.frozen_date': {
    type: integer(0, Number.MAX_SAFE_INTEGER),
    private: true,
    description: 'When it was frozen, in milliseconds since 1970.',
  },
  'index.frozen.archived': { type: boolean, private: true, description: 'Set once its objects go to the archive.' },
  'index.frozen.restored_until': {
    type: integer(0, Number.MAX_SAFE_INTEGER),
    private: true,
    description: 'Until when its archived objects can be read.',
  },
} satisfies Record<string, SettingDefinition>;
