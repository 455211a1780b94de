import type { ImageSpec } from '../files/spec.ts';
import type { Embedding } from '../model.ts';
import { Batcher } from './batcher.ts';
import type { Network, Port } from './network.ts';
import { pixelRules, pixelsOf, type PixelRules } from './pixels.ts';
import { atUnitLength, rowsOf } from './pooling.ts';

const VALUES_PER_BATCH = 2 * 3 * 224 * 224;
const OUTPUTS = ['image_embeds', 'pooler_output', 'last_hidden_state'];

/** Decoding shares Node's few background threads with the disk, so it takes only one of them. */
let lastDecoding: Promise<unknown> = Promise.resolve();

export class ImageEncoder {
  private readonly port: Port;
  private readonly rules: PixelRules;
  private readonly batcher: Batcher<Float32Array, Embedding>;

  constructor(
    private readonly network: Network,
    { preprocessor }: ImageSpec,
  ) {
    this.port = network.inputs.find(({ shape }) => shape.length === 4) ?? network.inputs[0];
    this.rules = pixelRules(this.port, preprocessor);
    this.batcher = new Batcher(
      network.takesBatches ? VALUES_PER_BATCH : 0,
      ({ length }) => length,
      (batch) => this.run(batch),
    );
  }

  async embed(file: Uint8Array, signal: AbortSignal): Promise<Embedding> {
    const decoding = lastDecoding.then(() => {
      signal.throwIfAborted();
      return pixelsOf(file, this.rules);
    });
    lastDecoding = decoding.catch(() => undefined);
    return this.batcher.add(await decoding, signal);
  }

  private async run(batch: readonly Float32Array[]): Promise<Embedding[]> {
    const { network } = this;
    const { channels, height, width, hasChannelsLast } = this.rules;
    const all = new Float32Array(batch.length * batch[0].length);
    batch.forEach((pixels, i) => all.set(pixels, i * pixels.length));
    const inputShape = [batch.length, ...(hasChannelsLast ? [height, width, channels] : [channels, height, width])];
    // A network for both texts and images wants both every time.
    const feeds = network.inputs.map((port) => {
      const length = port.shape[1] ?? 1;
      const tensor =
        port === this.port
          ? network.tensor(port, all, inputShape)
          : network.tensor(port, new Int32Array(length).fill(1), [1, length]);
      return [port.name, tensor] as const;
    });
    const { values, shape } = await network.run(Object.fromEntries(feeds), network.outputAmong(OUTPUTS));
    return rowsOf(values, batch.length).map((row) => ({
      vector: atUnitLength(summaryOf(row, shape)),
      isTruncated: false,
    }));
  }
}

/** Of a transformer's tokens the first stands for all, and of a map of features the mean of each channel. */
function summaryOf(row: Float32Array, shape: readonly number[]): Float32Array {
  if (shape.length === 3) return row.slice(0, shape[2]);
  if (shape.length !== 4) return row;
  return Float32Array.from(rowsOf(row, shape[1]), (channel) => channel.reduce((a, b) => a + b) / channel.length);
}
