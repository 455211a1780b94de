import type { Action } from '../backend/actions.ts';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { ApiError } from '../common/errors.ts';
import { formatBytes } from '../common/units.ts';
import { parseJson } from '../json/parse.ts';
import type { Json } from '../json/value.ts';
import type { Embedding, Input, Model, Purpose } from '../models/model.ts';
import type { Models } from '../models/models.ts';

/** What the actions of this feature work with. */
export interface SemanticParts {
  readonly below: Backend;
  readonly host: FeatureHost;
  readonly models: Models;
}

export type SemanticAction = (call: Call, parts: SemanticParts) => Promise<Reply>;
export type SemanticActions = Partial<Record<Action, SemanticAction>>;

/** A longer body would hold up the thread that all connections share. */
const LARGEST_BODY = 8 * 1024 ** 2;

export function parseLimited(body: Buffer, limit = LARGEST_BODY): Json {
  if (body.length <= limit) return parseJson(body.length === 0 ? '{}' : body);
  throw new ApiError(
    'content_too_long_exception',
    `a body that names models or retrievers may be at most [${formatBytes(limit)}] long`,
  );
}

/** The embeddings of one call, which all end if it is abandoned. */
export class CallEmbeddings {
  private readonly cancels = new Set<(reason: ApiError) => void>();
  private abandonment: ApiError | undefined;

  constructor(
    call: Call,
    private readonly models: Models,
  ) {
    call.onAbandoned((reason = new ApiError('task_cancelled_exception', 'the client went away')) =>
      this.cancel(reason),
    );
  }

  /** Rejects as soon as it is cancelled, even if the model is in the middle of it. */
  async embed(model: Model, input: Input, purpose: Purpose): Promise<Embedding> {
    if (this.abandonment) throw this.abandonment;
    const running = this.models.embed(model, input, purpose);
    return new Promise((resolve, reject) => {
      const cancel = (reason: ApiError): void => {
        running.cancel(reason);
        reject(reason);
      };
      this.cancels.add(cancel);
      void running.result.then(resolve, reject).finally(() => this.cancels.delete(cancel));
    });
  }

  cancel(reason: ApiError): void {
    this.abandonment = reason;
    for (const cancel of this.cancels) cancel(reason);
  }
}
