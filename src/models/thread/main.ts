import { constants, setPriority } from 'node:os';
import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { ApiError, illegalArgument, messageOf } from '../../common/errors.ts';
import { abortable, Channel } from '../../runtime/threads/channel.ts';
import { chunksOf } from '../chunks.ts';
import type { ModelOrder, ModelThreadData, ModelThreadService } from '../protocol.ts';
import { ImageEncoder } from './image-encoder.ts';
import { Network } from './network.ts';
import { TextEncoder } from './text-encoder.ts';
import { TextTokens } from './text-tokens.ts';

const { cores, isBackground } = workerData as ModelThreadData;
// Only on Linux is a priority one thread's. Elsewhere this would slow the whole server.
if (isBackground && process.platform === 'linux') setPriority(constants.priority.PRIORITY_LOW);

const parts = new Map<string, Promise<unknown>>();

/** Loads a part of a model once. A failure is not remembered. */
function partOf<Part>({ id, revision }: ModelOrder, name: string, load: () => Promise<Part>): Promise<Part> {
  const key = `${revision} ${name}`;
  const part =
    parts.get(key) ??
    load().catch((error: unknown) => {
      parts.delete(key);
      const isNamed = error instanceof ApiError && 'model_id' in error.details;
      const reason = `the model [${id}] cannot be run: ${messageOf(error)}`;
      throw isNamed ? error : new ApiError('illegal_argument_exception', reason, { details: { model_id: id } });
    });
  parts.set(key, part);
  return part as Promise<Part>;
}

function networkOf(model: ModelOrder, path: string): Promise<Network> {
  return partOf(model, path, () => Network.open(path, cores));
}

function tokensOf(model: ModelOrder): Promise<TextTokens> {
  const { text } = model;
  if (!text) throw illegalArgument(`the model [${model.id}] takes images, and no text`);
  return partOf(model, 'tokens', () => TextTokens.open(text));
}

const service: ModelThreadService = {
  embed: ({ model, input, purpose }) =>
    abortable(async (signal) => {
      const { text, image } = model;
      if (typeof input === 'string') {
        const tokens = await tokensOf(model);
        const spec = text as NonNullable<typeof text>;
        const open = async (): Promise<TextEncoder> =>
          new TextEncoder(await networkOf(model, spec.network), tokens, spec);
        return (await partOf(model, 'text', open)).embed(input, purpose, signal);
      }
      if (!image) throw illegalArgument(`the model [${model.id}] takes text, and no images`);
      const open = async (): Promise<ImageEncoder> => new ImageEncoder(await networkOf(model, image.network), image);
      return (await partOf(model, 'image', open)).embed(input, signal);
    }),

  split: ({ model, text, chunking }) =>
    abortable(async () => chunksOf(text, chunking, model && (await tokensOf(model)))),
};

new Channel(parentPort as MessagePort, service);
