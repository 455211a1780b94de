import { ApiError, illegalArgument } from '../common/errors.ts';
import type { IndexMetadata } from './manifest.ts';

export function indexNotFound(name: string, whyNotCreated?: string): ApiError {
  const details = { index: name, 'resource.id': name, 'resource.type': 'index_or_alias', index_uuid: '_na_' };
  const reason = `no such index [${name}]${whyNotCreated === undefined ? '' : ` and ${whyNotCreated}`}`;
  return new ApiError('index_not_found_exception', reason, { details });
}

export function indexClosed({ name, uuid }: IndexMetadata): ApiError {
  return new ApiError('index_closed_exception', 'closed', { details: { index: name, index_uuid: uuid } });
}

export function indexFrozen({ name }: IndexMetadata, undergone: string): ApiError {
  return illegalArgument(`the index [${name}] is frozen and cannot be ${undergone}: use [_unfreeze_low_cost] first`);
}

/** What an index that has failed answers with, until the server is restarted or the index is deleted. */
export function indexFailure({ name, uuid }: Pick<IndexMetadata, 'name' | 'uuid'>, cause: ApiError): ApiError {
  const details = { ...cause.details, index: name, index_uuid: uuid };
  return new ApiError(cause.type, `index [${name}] has failed: ${cause.message}`, { details, status: 503 });
}

/** A 429, as in OpenSearch, so that clients and log shippers try again later. */
export function diskFull(): ApiError {
  return new ApiError('cluster_block_exception', 'the disk is full: writes are refused until there is space again');
}
