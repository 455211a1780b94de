import { readdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';

/** Which of a folder's files are the model's, by their paths within it. */
export interface Layout {
  /** One network, or one for texts and one for images. */
  readonly networks: { readonly whole?: string; readonly text?: string; readonly image?: string };
  readonly tokenizer: string | undefined;
}

/** Each is optional, and says how inputs are prepared or outputs pooled. */
export const CONFIG_FILES = [
  'config.json',
  'tokenizer_config.json',
  'preprocessor_config.json',
  'modules.json',
  'sentence_bert_config.json',
  'config_sentence_transformers.json',
  '1_Pooling/config.json',
] as const;

/** Large networks keep their weights in a file with one of these after their own name. */
export const WEIGHTS_SUFFIXES = ['_data', '.data'];

const DEEPEST = 4;

/** The names under which hubs have a network, best first. */
export function networkNames(stem: string, isQuantized: boolean): string[] {
  const endings = isQuantized ? ['_quantized', '_int8', '_quint8_avx2'] : [''];
  return endings.flatMap((ending) => [`onnx/${stem}${ending}.onnx`, `${stem}${ending}.onnx`]);
}

/** Undefined if there is no network, or several with nothing to choose by. */
export function findLayout(files: readonly string[], wantsQuantized = false): Layout | undefined {
  const named = (stem: string): string | undefined =>
    [...networkNames(stem, wantsQuantized), ...(wantsQuantized ? [] : networkNames(stem, true))].find((name) =>
      files.includes(name),
    );
  const only = (pattern: RegExp): string | undefined => {
    const found = files.filter((name) => pattern.test(name));
    return found.length === 1 ? found[0] : undefined;
  };
  const tokenizer = files.includes('tokenizer.json') ? 'tokenizer.json' : only(/tokenizer\.json$/);
  const [text, image] = [named('text_model'), named('vision_model')];
  if (text ?? image) return { networks: { text, image }, tokenizer };
  const whole = named('model') ?? (wantsQuantized ? undefined : only(/\.onnx$/));
  return whole === undefined ? undefined : { networks: { whole }, tokenizer };
}

export function filesOf({ networks, tokenizer }: Layout, files: readonly string[]): string[] {
  const weights = Object.values(networks).flatMap((name) => WEIGHTS_SUFFIXES.map((suffix) => name + suffix));
  const wanted = [...Object.values(networks), ...weights, tokenizer, ...CONFIG_FILES];
  return files.filter((name) => wanted.includes(name));
}

/** Follows links, as the hub's own cache is made of them. */
export function listFiles(folder: string, within = ''): string[] {
  return readdirSync(join(folder, within))
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) => {
      const path = posix.join(within, name);
      const stats = statSync(join(folder, path), { throwIfNoEntry: false });
      if (stats?.isDirectory()) return path.split('/').length < DEEPEST ? listFiles(folder, path) : [];
      return stats?.isFile() ? [path] : [];
    });
}
