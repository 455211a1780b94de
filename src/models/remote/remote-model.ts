import { ApiError, illegalArgument } from '../../common/errors.ts';
import type { Running } from '../../runtime/scheduler.ts';
import type { Embedding, Input, Model, Purpose } from '../model.ts';
import { requestEmbeddings, type Provider } from './openai.ts';

interface Waiting {
  readonly text: string;
  resolve(embedding: Embedding): void;
  reject(error: unknown): void;
}

const REQUESTS_AT_ONCE = 4;
/** Well under what services take in one request. */
const CHARACTERS_PER_REQUEST = 400_000;
/** The passages of one bulk request arrive over a few turns. */
const GATHER_MILLIS = { query: 0, passage: 5 };

/** A model behind a URL. Queries and passages wait in lines of their own. */
export class RemoteModel implements Model {
  readonly takesText = true;
  readonly takesImages = false;
  private readonly lines = { query: new Set<Waiting>(), passage: new Set<Waiting>() };
  private readonly senders = { query: 0, passage: 0 };

  constructor(
    readonly id: string,
    readonly revision: string,
    private readonly provider: Provider,
    readonly split: Model['split'],
    private readonly stopping: AbortSignal,
  ) {}

  embed(input: Input, purpose: Purpose): Running<Embedding> {
    if (typeof input !== 'string') throw illegalArgument(`the model [${this.id}] takes text, and no images`);
    const { queryPrefix = '', passagePrefix = '' } = this.provider;
    const text = (purpose === 'query' ? queryPrefix : passagePrefix) + input;
    let waiting!: Waiting;
    const result = new Promise<Embedding>((resolve, reject) => (waiting = { text, resolve, reject }));
    this.lines[purpose].add(waiting);
    if (this.senders[purpose] < REQUESTS_AT_ONCE) {
      this.senders[purpose]++;
      setTimeout(() => void this.drain(purpose), GATHER_MILLIS[purpose]);
    }
    const cancel = (reason: Error): void => {
      this.lines[purpose].delete(waiting);
      waiting.reject(reason);
    };
    return { result, cancel };
  }

  private async drain(purpose: Purpose): Promise<void> {
    const line = this.lines[purpose];
    while (line.size > 0) {
      const batch: Waiting[] = [];
      let characters = 0;
      for (const waiting of line) {
        characters += waiting.text.length;
        if (batch.length === this.provider.batchSize || (batch.length > 0 && characters > CHARACTERS_PER_REQUEST))
          break;
        batch.push(waiting);
        line.delete(waiting);
      }
      await this.send(batch);
    }
    this.senders[purpose]--;
  }

  /** A batch that is refused is halved, so that one bad text fails alone. */
  private async send(batch: readonly Waiting[]): Promise<void> {
    try {
      const vectors = await requestEmbeddings(
        this.id,
        this.provider,
        batch.map(({ text }) => text),
        this.stopping,
      );
      batch.forEach((waiting, i) => waiting.resolve({ vector: vectors[i], isTruncated: false }));
    } catch (error) {
      if (batch.length === 1 || ApiError.from(error).status !== 400)
        return batch.forEach((waiting) => waiting.reject(error));
      await this.send(batch.slice(0, batch.length >> 1));
      await this.send(batch.slice(batch.length >> 1));
    }
  }
}
