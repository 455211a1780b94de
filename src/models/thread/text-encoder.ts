import { illegalArgument } from '../../common/errors.ts';
import type { TextSpec } from '../files/spec.ts';
import type { Embedding, Purpose } from '../model.ts';
import { Batcher } from './batcher.ts';
import type { Network, Port, Tensor } from './network.ts';
import { atUnitLength, pool, rowsOf } from './pooling.ts';
import type { Encoded, TextTokens } from './text-tokens.ts';

/** A batch holds up all behind it, and a larger one is no faster. */
const TOKENS_PER_BATCH = 256;
const POOLED_OUTPUTS = ['sentence_embedding', 'text_embeds'];
const USUAL_IMAGE_SHAPE = [1, 3, 224, 224];

export class TextEncoder {
  private readonly batcher: Batcher<Encoded, Embedding>;
  private readonly fixedWidth: number | undefined;
  private readonly output: string | undefined;

  constructor(
    private readonly network: Network,
    private readonly tokens: TextTokens,
    private readonly spec: TextSpec,
  ) {
    const port = (wanted: string): Port | undefined => network.inputs.find(({ name }) => name === wanted);
    const ids = port('input_ids');
    if (!ids) throw illegalArgument('its network has no input [input_ids]');
    this.fixedWidth = ids.shape[1] ?? (spec.alwaysPads ? spec.maxTokens : undefined);
    const pooled = network.outputAmong([...POOLED_OUTPUTS, ...(spec.alwaysPads ? ['pooler_output'] : [])]);
    if (spec.hasHead && pooled === undefined)
      throw illegalArgument('it has layers after its pooling, which its ONNX network lacks');
    this.output = pooled ?? network.outputAmong(['last_hidden_state', 'token_embeddings']);
    const hidesPadding = port('attention_mask') !== undefined || this.fixedWidth !== undefined;
    const room = network.takesBatches && hidesPadding ? TOKENS_PER_BATCH : 0;
    this.batcher = new Batcher(
      room,
      ({ ids }) => this.fixedWidth ?? ids.length,
      (batch) => this.run(batch),
    );
  }

  embed(text: string, purpose: Purpose, signal: AbortSignal): Promise<Embedding> {
    const limit = Math.min(this.spec.maxTokens, this.fixedWidth ?? Infinity);
    return this.batcher.add(this.tokens.encode(text, purpose, limit), signal);
  }

  private async run(batch: readonly Encoded[]): Promise<Embedding[]> {
    const { network, spec } = this;
    const width = this.fixedWidth ?? Math.max(1, ...batch.map(({ ids }) => ids.length));
    const feeds = Object.fromEntries(network.inputs.map((port) => [port.name, this.feed(port, batch, width)]));
    const { values, shape } = await network.run(feeds, this.output);
    return rowsOf(values, batch.length).map((row, i) => {
      const { ids, isTruncated } = batch[i];
      const vector = shape.length === 3 ? pool(row, Math.max(ids.length, 1), shape[2], spec.pooling) : row;
      return { vector: spec.normalizes ? atUnitLength(vector) : vector, isTruncated };
    });
  }

  private feed(port: Port, batch: readonly Encoded[], width: number): Tensor {
    const filled = (valueAt: (ids: readonly number[], i: number) => number): Tensor => {
      const values = batch.flatMap(({ ids }) => Array.from({ length: width }, (_, i) => valueAt(ids, i)));
      return this.network.tensor(port, values, [batch.length, width]);
    };
    if (port.name === 'input_ids') return filled((ids, i) => ids[i] ?? this.tokens.padding);
    if (port.name === 'attention_mask') return filled((ids, i) => Number(i < ids.length || this.spec.alwaysPads));
    if (port.name === 'token_type_ids') return filled(() => 0);
    if (port.name === 'position_ids') return filled((_, i) => i);
    if (port.name !== 'pixel_values') throw illegalArgument(`its network wants the unknown input [${port.name}]`);
    // A network for both texts and images wants both every time.
    const shape = USUAL_IMAGE_SHAPE.map((usual, i) => port.shape[i] ?? usual);
    return this.network.tensor(port, new Float32Array(shape.reduce((a, b) => a * b)), shape);
  }
}
