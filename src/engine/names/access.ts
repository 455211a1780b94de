import { ApiError } from '../../common/errors.ts';
import { COPYING_SETTING, type IndexMetadata } from '../../index/manifest.ts';
import type { Settings } from '../../settings/settings.ts';

/** As in OpenSearch, a closed index has this setting. Here it is all that makes it closed. */
export const CLOSED_SETTING = 'index.verified_before_close';

/** What a call does to an index. */
export type Access = 'read' | 'write' | 'readMetadata' | 'writeMetadata' | 'delete';

interface Block {
  readonly setting: string;
  readonly label: string;
  readonly stops: readonly Access[];
}

const LEVELS: Partial<Record<Access, string>> = {
  read: 'read',
  write: 'write',
  readMetadata: 'metadata_read',
  writeMetadata: 'metadata_write',
};

const INDEX_BLOCKS: readonly Block[] = [
  {
    setting: 'index.blocks.read_only',
    label: 'FORBIDDEN/5/index read-only (api)',
    stops: ['write', 'writeMetadata', 'delete'],
  },
  { setting: COPYING_SETTING, label: 'FORBIDDEN/1000/index follows a leader (remote sync)', stops: ['write'] },
  { setting: 'index.blocks.read', label: 'FORBIDDEN/7/index read (api)', stops: ['read'] },
  { setting: 'index.blocks.write', label: 'FORBIDDEN/8/index write (api)', stops: ['write'] },
  {
    setting: 'index.blocks.metadata',
    label: 'FORBIDDEN/9/index metadata (api)',
    stops: ['readMetadata', 'writeMetadata', 'delete'],
  },
  {
    setting: 'index.blocks.read_only_allow_delete',
    label: 'TOO_MANY_REQUESTS/12/disk usage exceeded flood-stage watermark, index has read-only-allow-delete block',
    stops: ['write', 'writeMetadata'],
  },
];

const CLUSTER_BLOCKS: readonly Block[] = [
  {
    setting: 'cluster.blocks.read_only',
    label: 'FORBIDDEN/6/cluster read-only (api)',
    stops: ['write', 'writeMetadata', 'delete'],
  },
  {
    setting: 'cluster.blocks.read_only_allow_delete',
    label: 'FORBIDDEN/13/cluster read-only / allow delete (api)',
    stops: ['write', 'writeMetadata'],
  },
];

export function isClosed({ settings }: IndexMetadata): boolean {
  return settings[CLOSED_SETTING] === 'true';
}

export function isHidden({ settings }: IndexMetadata): boolean {
  return settings['index.hidden'] === 'true';
}

export function checkIndexBlocks({ name, settings }: IndexMetadata, access: Access): void {
  for (const block of INDEX_BLOCKS) if (stops(block, settings, access)) throw blocked(block.label, `index [${name}] `);
}

export function checkClusterBlocks(settings: Settings, access: Access): void {
  for (const block of CLUSTER_BLOCKS) if (stops(block, settings, access)) throw blocked(block.label);
}

/** The blocks that the settings of an index, or of the node, have set. */
export function blocksOf(settings: Settings): { id: string; description: string; levels: string[] }[] {
  return [...INDEX_BLOCKS, ...CLUSTER_BLOCKS]
    .filter(({ setting }) => settings[setting] === 'true')
    .map(({ label, stops: accesses }) => {
      const [, id, ...words] = label.split('/');
      return { id, description: words.join('/'), levels: accesses.flatMap((access) => LEVELS[access] ?? []) };
    });
}

export function blocked(label: string, subject = ''): ApiError {
  const status = label.startsWith('FORBIDDEN') ? 403 : 429;
  return new ApiError('cluster_block_exception', `${subject}blocked by: [${label}];`, { status });
}

function stops(block: Block, settings: Settings, access: Access): boolean {
  return block.stops.includes(access) && settings[block.setting] === 'true';
}
