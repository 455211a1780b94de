import { mkdir, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { cachedAt } from './cache.ts';

export const MINILM = 'all-MiniLM-L6-v2';
const FILES = ['config.json', 'tokenizer.json', 'tokenizer_config.json', 'onnx/model.onnx'];

/** A folder of models that has the real one, as the hub lays it out. */
export function realModels(): Promise<string> {
  return cachedAt('models', async (folder) => {
    for (const name of FILES) {
      const response = await fetch(
        `${process.env.HF_ENDPOINT ?? 'https://huggingface.co'}/Xenova/${MINILM}/resolve/main/${name}`,
      );
      if (!response.ok) throw new Error(`The hub answered ${response.status} for ${name} of ${MINILM}`);
      await mkdir(dirname(join(folder, MINILM, name)), { recursive: true });
      await writeFile(join(folder, MINILM, name), response.body);
    }
  });
}
