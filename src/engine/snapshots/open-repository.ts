import { isAbsolute, relative, resolve, sep } from 'node:path';
import { ApiError, unsupported } from '../../common/errors.ts';
import { parseBytes, parseDuration } from '../../common/units.ts';
import type { JsonObject } from '../../json/value.ts';
import { FolderObjects } from '../../objects/folder-objects.ts';
import type { ObjectStore } from '../../objects/object-store.ts';
import { S3Objects } from '../../objects/s3-objects.ts';
import { Members } from '../../request/members.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { Repository } from './repository.ts';

export interface RepositoryDefinition {
  readonly type: string;
  readonly settings: JsonObject;
}

/** Files are stored whole and as they are, which is compressed already. */
const TUNING = ['compress', 'chunk_size', 'buffer_size', 'io_buffer_size'];
const NOT_SUPPORTED = [
  'client',
  'storage_class',
  'canned_acl',
  'server_side_encryption',
  'remote_store_index_shallow_copy',
];

export function openRepository(
  name: string,
  { type, settings }: RepositoryDefinition,
  nodeSettings: Settings,
): Repository {
  const members = new Members(settings, name, 'illegal_argument_exception');
  if (type !== 'fs' && type !== 's3') throw unsupported(`a repository of type [${type}]`);
  if (settings.access_key ?? settings.secret_key)
    throw members.error('credentials would be shown: give them as AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY');
  const store = type === 'fs' ? inFolder(members, nodeSettings) : inBucket(members);
  const rate = (option: string): number => parseBytes(members.string(option) ?? '0', option);
  const options = {
    isReadOnly: members.boolean('readonly') ?? false,
    snapshotBytesPerSecond: rate('max_snapshot_bytes_per_sec'),
    restoreBytesPerSecond: rate('max_restore_bytes_per_sec'),
  };
  for (const option of TUNING) members.scalar(option);
  members.finish(NOT_SUPPORTED);
  return new Repository(name, store, options);
}

function inFolder(members: Members, nodeSettings: Settings): ObjectStore {
  const location = members.string('location');
  if (!location) throw members.error('missing location');
  for (const root of readSetting(nodeSettings, 'path.repo') ?? []) {
    const within = relative(resolve(root), resolve(root, location));
    if (within.split(sep)[0] !== '..' && !isAbsolute(within)) return new FolderObjects(resolve(root, location));
  }
  const reason = `[${members.owner}] location [${location}] doesn't match any of the locations specified by path.repo`;
  throw new ApiError('repository_exception', reason, { status: 400 });
}

function inBucket(members: Members): ObjectStore {
  const name = members.string('bucket');
  if (!name) throw members.error('missing bucket');
  const bucket = {
    name,
    endpoint: members.string('endpoint'),
    region: members.string('region'),
    hasPathStyle: members.boolean('path_style_access'),
    timeoutMillis: Math.max(parseDuration(members.string('read_timeout') ?? '50s', 'read_timeout'), 1),
    maxRetries: Math.min(Math.max(members.integer('max_retries') ?? 8, 0), 100),
  };
  return new S3Objects(bucket, members.string('base_path') ?? '');
}
