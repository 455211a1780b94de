import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import sharp from 'sharp';
import { tempFolder } from './ballast.ts';
import { network, node, port, weights } from './onnx.ts';
import { Random } from './random.ts';

// Networks small enough to be worked out by hand, for the real runtime. A text's vector is the mean of its words' vectors.

export const TOPICS = [
  'boat ship ferry yacht sail harbour',
  'dog cat puppy kitten horse pet',
  'bread soup cheese apple meal dinner',
  'piano violin song guitar melody music',
  'rain snow storm wind cloud weather',
].map((words) => words.split(' '));
export const DIMENSIONS = 12;
const SPECIAL = ['[PAD]', '[UNK]', '[CLS]', '[SEP]'];
const VOCABULARY = [...SPECIAL, ...TOPICS.flat(), 'query', 'passage', ':', '.'];
const TOKEN_PORTS = ['input_ids', 'attention_mask'].map((name) => port(name, 'int64', ['batch', 'tokens']));

function tableOf(seed: string) {
  return VOCABULARY.map((word) => {
    const random = new Random(seed, word);
    const topic = TOPICS.findIndex((words) => words.includes(word));
    const spread = word === '[PAD]' ? 100 : topic < 0 ? 0.1 : 0.5;
    return Array.from({ length: DIMENSIONS }, (_, i) =>
      Math.fround(Number(i === topic) + spread * (random.fraction() - 0.5)),
    );
  });
}

/** What the model gives for a text, without running it. */
export function plainEmbedding(text: string, { seed = 'small', maxTokens = 256, pooling = 'mean' } = {}) {
  const table = tableOf(seed);
  const words = (text.toLowerCase().match(/\w+|[^\w\s]/g) ?? []).slice(0, maxTokens - 2);
  const rows = ['[CLS]', ...words, '[SEP]'].map(
    (word) => table[VOCABULARY.includes(word) ? VOCABULARY.indexOf(word) : 1],
  );
  const sum = (pooling === 'cls' ? rows.slice(0, 1) : rows).reduce((a, b) => a.map((value, i) => value + b[i]));
  return sum.map((value) => value / Math.hypot(...sum));
}

export function cosine(a: number[], b: number[]) {
  return a.reduce((sum, value, i) => sum + value * b[i], 0) / Math.hypot(...a) / Math.hypot(...b);
}

function tokenizerOf(vocabulary: string[]) {
  const special = (id: string) => ({ SpecialToken: { id, type_id: 0 } });
  return {
    added_tokens: SPECIAL.map((content, id) => ({ id, content, special: true, normalized: false })),
    normalizer: { type: 'BertNormalizer', clean_text: true, lowercase: true },
    pre_tokenizer: { type: 'BertPreTokenizer' },
    post_processor: {
      type: 'TemplateProcessing',
      single: [special('[CLS]'), { Sequence: { id: 'A', type_id: 0 } }, special('[SEP]')],
      pair: [],
    },
    decoder: { type: 'WordPiece', prefix: '##' },
    model: {
      type: 'WordPiece',
      unk_token: '[UNK]',
      continuing_subword_prefix: '##',
      vocab: Object.fromEntries(vocabulary.map((word, id) => [word, id])),
    },
  };
}

function lookUp(table: number[][]) {
  return network({
    nodes: [node('Gather', ['table', 'input_ids'], 'last_hidden_state')],
    initializers: [weights('table', table)],
    inputs: TOKEN_PORTS,
    output: port('last_hidden_state', 'float', ['batch', 'tokens', table[0].length]),
  });
}

/** The files of a text model, by their paths. */
export function textModel(seed = 'small', more = {}) {
  return { 'tokenizer.json': tokenizerOf(VOCABULARY), 'onnx/model.onnx': lookUp(tableOf(seed)), ...more };
}

/** Takes the names of colours, and gives an image its mean colour. */
export function colourModel() {
  const none = [0, 0, 0];
  return {
    'tokenizer.json': tokenizerOf([...SPECIAL, 'red', 'green', 'blue']),
    'onnx/text_model.onnx': lookUp([none, none, none, none, [1, 0, 0], [0, 1, 0], [0, 0, 1]]),
    'onnx/vision_model.onnx': network({
      nodes: [node('GlobalAveragePool', ['pixel_values'], 'pooler_output')],
      inputs: [port('pixel_values', 'float', ['batch', 3, 'height', 'width'])],
      output: port('pooler_output', 'float', ['batch', 3, 1, 1]),
    }),
    'preprocessor_config.json': { size: { shortest_edge: 8 }, crop_size: 8, do_center_crop: true },
  };
}

export function picture([r, g, b]: number[], format: 'png' | 'jpeg' | 'webp' = 'png') {
  return sharp({ create: { width: 24, height: 16, channels: 3, background: { r, g, b } } })
    .toFormat(format)
    .toBuffer();
}

export function bytesOf(content: unknown) {
  return Buffer.isBuffer(content)
    ? content
    : Buffer.from(typeof content === 'string' ? content : JSON.stringify(content));
}

export function writeFiles(files: Record<string, unknown>, folder = tempFolder()) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), bytesOf(content));
  }
  return folder;
}

/** A folder of models, of which the first is the default. */
export function modelsFolder(models: Record<string, object> = { small: textModel() }) {
  const folder = tempFolder();
  Object.entries(models).forEach(([id, files], installedAt) =>
    writeFiles(
      { ...files, 'ballast-model.json': { version: 1, source: id, installedAt, options: {} } },
      join(folder, id),
    ),
  );
  return folder;
}
