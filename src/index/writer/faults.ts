import { ApiError } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { DataMiss } from '../../runtime/job.ts';
import { isOutOfSpace } from '../../store/files.ts';
import { diskFull, indexFailure } from '../index-errors.ts';
import { LogBroken } from '../log/log-file.ts';
import type { IndexMetadata } from '../manifest.ts';
import { SyncFailed } from './committer.ts';

/** Tells the errors that an index outlives from those after which its files cannot be trusted. */
export class Faults {
  /** Once set, every call fails with it. */
  failure: ApiError | undefined;

  /** `onFailure` is called for the first error of the second kind. */
  constructor(
    private readonly index: { readonly metadata: IndexMetadata },
    private readonly log: Logger,
    private readonly onFailure: (failure: ApiError) => void,
  ) {}

  guard<T>(action: () => T): T {
    if (this.failure) throw this.failure;
    try {
      return action();
    } catch (error) {
      throw error instanceof DataMiss ? error : this.explain(error);
    }
  }

  /** For background work, which has no client to tell. */
  report(what: string, error: unknown): void {
    const { message: reason } = this.explain(error);
    if (!this.failure) this.log.warn({ index: this.index.metadata.name, reason }, `${what} and will be tried again`);
  }

  /** The error for the client. One that shows that the files cannot be trusted also fails the index. */
  explain(error: unknown): ApiError {
    if (isOutOfSpace(error)) return diskFull();
    const isUntrusted = error instanceof LogBroken || error instanceof SyncFailed;
    const explained = isUntrusted ? new ApiError('i_o_exception', error.message) : ApiError.from(error);
    if (!isUntrusted && explained.type !== 'corrupt_index_exception') return explained;
    if (this.failure) return this.failure;
    const failure = (this.failure = indexFailure(this.index.metadata, explained));
    this.onFailure(failure);
    return failure;
  }
}
