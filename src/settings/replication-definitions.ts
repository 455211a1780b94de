import { illegalArgument } from '../common/errors.ts';
import type { SettingDefinition } from './definition.ts';
import { boolean, duration, httpUrls, integer, matching, size, text, type ValueType } from './value-types.ts';

export const REMOTE_PREFIX = 'cluster.remote.rest.';

/** Whether a setting's value is never shown. */
export function isSecret(name: string): boolean {
  return name.startsWith(REMOTE_PREFIX) && name.endsWith('.password');
}

function withoutCredentials(urls: readonly string[], name: string): readonly string[] {
  if (!urls.some((url) => new URL(url).username || new URL(url).password)) return urls;
  throw illegalArgument(`[${name}] would show its credentials: give them as [username] and [password]`);
}

const seeds: ValueType<readonly string[]> = {
  summary: 'URLs',
  parse: (value, name) => withoutCredentials(httpUrls.parse(value, name), name),
  parseList: (items, name) => seeds.parse(items.join(), name),
};

export const REPLICATION_NODE_SETTINGS = {
  'cluster.remote.rest.<NAME>.seeds': {
    type: seeds,
    dynamic: true,
    description: 'The addresses of a leader. The first that answers is used.',
  },
  'cluster.remote.rest.<NAME>.username': { type: text, dynamic: true, description: 'The login there.' },
  'cluster.remote.rest.<NAME>.password': {
    type: text,
    dynamic: true,
    description: 'Its password, which is never shown.',
  },
  'cluster.remote.rest.<NAME>.ca': {
    type: matching(/-----BEGIN CERTIFICATE-----/, 'certificates in PEM'),
    dynamic: true,
    description: "The authorities to trust for HTTPS, in place of the system's.",
  },
  'cluster.remote.rest.<NAME>.timeout': {
    type: duration(100),
    default: '30s',
    dynamic: true,
    description: 'How long it may be silent in one request.',
  },
  'cluster.remote.rest.<NAME>.promote_after': {
    type: duration(1000),
    dynamic: true,
    description: 'If set, its followers are promoted once it has not answered for so long.',
  },
  'remote_sync.chunk_size': {
    type: size(1024 ** 2, 64 * 1024 ** 2),
    default: '1mb',
    dynamic: true,
    description: 'How much of a file one request copies.',
  },
  'remote_sync.max_concurrent_file_chunks': {
    type: integer(1, 100),
    default: '10',
    dynamic: true,
    description: 'How many such requests run at a time.',
  },
  'remote_sync.max_bytes_per_sec': {
    type: size(0),
    default: '40mb',
    dynamic: true,
    description: 'How fast all followers together copy; 0 for no limit.',
  },
  'remote_sync.force_synchronize': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description:
      'Whether a cycle compares everything although the leader tells of no change. Updates and deletes arrive without it.',
  },
  'remote_sync.forward_writes': {
    type: boolean,
    default: 'false',
    dynamic: true,
    description: 'Whether writes to a follower are passed on to its leader.',
  },
  'remote_sync.pattern_interval': {
    type: duration(1000),
    default: '5s',
    dynamic: true,
    description: 'How often patterns look for new indices.',
  },
} satisfies Record<string, SettingDefinition>;

export const REPLICATION_INDEX_SETTINGS = {
  'index.remote_sync.sync_interval': {
    type: duration(1000),
    default: '30s',
    dynamic: true,
    description: 'How often a follower asks its leader.',
  },
  'index.remote_sync.leader': { type: text, dynamic: true, description: 'Set by Ballast: what the index follows.' },
  'index.remote_sync.fork': {
    type: text,
    dynamic: true,
    description: 'Set by Ballast: where the index stopped following.',
  },
  'index.remote_sync.copies_segments': {
    type: boolean,
    private: true,
    description: "Set while it has its leader's very segments.",
  },
} satisfies Record<string, SettingDefinition>;
