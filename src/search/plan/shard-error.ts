import { ApiError } from '../../common/errors.ts';
import type { SearchableIndex } from '../searchable-index.ts';

/** For a query or a sort that does not suit the mapping of one index. */
export function shardError({ name, uuid }: SearchableIndex, reason: string, cause?: ApiError): ApiError {
  return new ApiError('query_shard_exception', reason, { details: { index: name, index_uuid: uuid }, cause });
}
