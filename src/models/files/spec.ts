import { existsSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { illegalArgument, messageOf } from '../../common/errors.ts';
import { member, type Json } from '../../json/value.ts';
import { familyOptions } from './families.ts';
import { findLayout, listFiles, type CONFIG_FILES } from './layout.ts';

export const POOLINGS = ['mean', 'cls', 'max', 'last'] as const;
export type Pooling = (typeof POOLINGS)[number];

/** What whoever installs a model may say in place of its files. */
export interface TextOptions {
  readonly pooling?: Pooling;
  readonly maxTokens?: number;
  readonly queryPrefix?: string;
  readonly passagePrefix?: string;
}

export interface TextSpec extends Required<TextOptions> {
  readonly network: string;
  readonly tokenizer: string;
  readonly tokenizerConfig: Json;
  readonly normalizes: boolean;
  /** Whether layers follow the pooling, so that only the network's own sentence vector will do. */
  readonly hasHead: boolean;
  /** SigLIP was trained on padded texts only. */
  readonly alwaysPads: boolean;
}

export interface ImageSpec {
  readonly network: string;
  /** As in `preprocessor_config.json`. Null if there is none. */
  readonly preprocessor: Json;
}

/** How to run a model, with whole paths. */
export interface ModelSpec {
  readonly text: TextSpec | undefined;
  readonly image: ImageSpec | undefined;
}

type Configs = (name: (typeof CONFIG_FILES)[number]) => Json;

/** For a model that does not say how much it reads. Nearly all read at least this. */
const SAFE_MAX_TOKENS = 256;
/** Attention takes time and memory by the square of this. */
const MOST_TOKENS = 1024;
const POOLING_MODES = { cls: 'cls_token', mean: 'mean_tokens', max: 'max_tokens', last: 'lasttoken' };

export function describeModel(folder: string, source: string, options: TextOptions): ModelSpec {
  const layout = findLayout(listFiles(folder));
  if (!layout) throw illegalArgument('it has no ONNX network, such as [onnx/model.onnx]');
  const read: Configs = (name) => readConfig(folder, name);
  const { whole, text = whole, image } = layout.networks;
  const preprocessor = read('preprocessor_config.json');
  const { tokenizer } = layout;
  const imageNetwork = image ?? (preprocessor !== null || tokenizer === undefined ? whole : undefined);
  return {
    text:
      text === undefined || tokenizer === undefined
        ? undefined
        : {
            network: join(folder, text),
            tokenizer: join(folder, tokenizer),
            ...textRules(read, [source, basename(text)], options),
          },
    image: imageNetwork === undefined ? undefined : { network: join(folder, imageNetwork), preprocessor },
  };
}

function textRules(read: Configs, names: string[], options: TextOptions): Omit<TextSpec, 'network' | 'tokenizer'> {
  const [config, tokenizerConfig, modules] = [read('config.json'), read('tokenizer_config.json'), read('modules.json')];
  const family = familyOptions([...names, textIn(member(config, '_name_or_path')) ?? '']);
  const prompts = member(read('config_sentence_transformers.json'), 'prompts');
  const prompt = (...keys: string[]): string | undefined =>
    keys.map((key) => textIn(member(prompts, key))).find(Boolean);
  const pooling = POOLINGS.find((name) => member(read('1_Pooling/config.json'), `pooling_mode_${POOLING_MODES[name]}`));
  const hasModule = (type: string): boolean =>
    [modules].flat().some((each) => textIn(member(each, 'type'))?.endsWith(type));
  const limits = [
    member(tokenizerConfig, 'model_max_length'),
    member(member(config, 'text_config') ?? config, 'max_position_embeddings'),
  ];
  const stated = Math.min(...limits.map((limit) => numberIn(limit) ?? Infinity));
  const trained = numberIn(member(read('sentence_bert_config.json'), 'max_seq_length')) ?? family.maxTokens;
  return {
    tokenizerConfig,
    pooling: options.pooling ?? pooling ?? family.pooling ?? 'mean',
    maxTokens: options.maxTokens ?? Math.min(trained ?? (stated < 1e6 ? stated : SAFE_MAX_TOKENS), MOST_TOKENS),
    queryPrefix: options.queryPrefix ?? prompt('query') ?? family.queryPrefix ?? '',
    passagePrefix: options.passagePrefix ?? prompt('document', 'passage') ?? family.passagePrefix ?? '',
    normalizes: modules === null || hasModule('Normalize'),
    hasHead: hasModule('Dense'),
    alwaysPads: member(config, 'model_type') === 'siglip',
  };
}

function readConfig(folder: string, name: string): Json {
  const path = join(folder, name);
  try {
    return existsSync(path) ? (JSON.parse(readFileSync(path, 'utf8')) as Json) : null;
  } catch (error) {
    throw illegalArgument(`its [${name}] cannot be read: ${messageOf(error)}`);
  }
}

function textIn(json: Json | undefined): string | undefined {
  return typeof json === 'string' ? json : undefined;
}

export function numberIn(json: Json | undefined): number | undefined {
  return typeof json === 'number' ? json : undefined;
}
