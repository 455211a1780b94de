import { readFile, writeFile } from 'node:fs/promises';
import { readSynsets } from '../../test/support/wordnet.ts';
import { cached } from './cache.ts';

export const DIMENSION = 384;

/** One vector for each WordNet gloss, in the order of `readSynsets`. The first call takes about five minutes. */
export async function readEmbeddings(): Promise<Float32Array[]> {
  const path = await cached('glosses.f32', async (draft) => {
    const { embed } = await import('./minilm.ts');
    await writeFile(draft, await embed(readSynsets().map((synset) => synset.gloss)));
  });
  const bytes = await readFile(path);
  const values = new Float32Array(bytes.buffer, bytes.byteOffset, bytes.length / Float32Array.BYTES_PER_ELEMENT);
  return Array.from({ length: values.length / DIMENSION }, (_, i) =>
    values.subarray(i * DIMENSION, (i + 1) * DIMENSION),
  );
}
