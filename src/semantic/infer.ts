import type { Call } from '../backend/backend.ts';
import { LONGEST_TIMER_MILLIS } from '../backend/cancel-after.ts';
import { ApiError, illegalArgument } from '../common/errors.ts';
import type { Embedding, Input, Model, Purpose } from '../models/model.ts';
import type { Models } from '../models/models.ts';
import { Members } from '../request/members.ts';
import { CallEmbeddings, parseLimited } from './semantic-parts.ts';

/** Holds the largest image file, in base64. */
const LARGEST_BODY = 32 * 1024 ** 2;
const MOST_INPUTS = 1000;

export interface Inference {
  readonly model: Model;
  readonly inputs: readonly Input[];
  readonly purpose: Purpose;
  /** As the request says, for all inputs together. With -1 there is no limit. */
  readonly timeout: number | undefined;
  /** Otherwise, for each of them. */
  readonly usualTimeout: number;
}

export async function readInferBody(call: Call): Promise<Members> {
  return new Members(parseLimited(await call.readBody(), LARGEST_BODY), call.action);
}

export async function infer(
  call: Call,
  { model, inputs, purpose, timeout, usualTimeout }: Inference,
  models: Models,
): Promise<Embedding[]> {
  if (inputs.length === 0 || inputs.length > MOST_INPUTS)
    throw illegalArgument(`a request must have from 1 to ${MOST_INPUTS} inputs, not [${inputs.length}]`);
  const embeddings = new CallEmbeddings(call, models);
  const millis = timeout ?? usualTimeout;
  const late = (): ApiError =>
    new ApiError('status_exception', `timeout [${millis}ms] waiting for inference result`, { status: 408 });
  const timer = setTimeout(
    () => embeddings.cancel(late()),
    millis < 0 ? LONGEST_TIMER_MILLIS : Math.min(millis, LONGEST_TIMER_MILLIS),
  );
  const embed = async (input: Input): Promise<Embedding> => {
    const embedding = await embeddings.embed(model, input, purpose);
    if (timeout === undefined) timer.refresh();
    return embedding;
  };
  try {
    return await Promise.all(inputs.map(embed));
  } catch (error) {
    embeddings.cancel(ApiError.from(error));
    throw error;
  } finally {
    clearTimeout(timer);
  }
}
