import { readFile } from 'node:fs/promises';
import * as library from '@huggingface/tokenizers';
import { Recent } from '../../common/recent.ts';
import { member, type Json } from '../../json/value.ts';
import type { TokenBudget } from '../chunks.ts';
import { numberIn, type TextSpec } from '../files/spec.ts';
import type { Purpose } from '../model.ts';

export interface Encoded {
  readonly ids: readonly number[];
  readonly isTruncated: boolean;
}

/** The library's own declarations cannot be resolved as Node resolves modules. */
interface Tokenizer {
  encode(text: string, options?: { add_special_tokens: boolean }): { ids: number[] };
  token_to_id(token: string): number | undefined;
}
const { Tokenizer } = library as unknown as { Tokenizer: new (definition: Json, config: Json) => Tokenizer };

/** No token stands for more, so the rest of a text need not be read. */
const MOST_CHARACTERS_PER_TOKEN = 100;
const REMEMBERED_WORDS = 50_000;
const BARE = { add_special_tokens: false };

/** A model's tokenizer, with its prefixes and its limit. */
export class TextTokens implements TokenBudget {
  readonly padding: number;
  /** What is left for a passage's own words. */
  readonly max: number;
  /** How many special tokens end every text. Truncation keeps them. */
  private readonly closing: number;
  private readonly counts = new Recent<string, number>(REMEMBERED_WORDS);

  private constructor(
    private readonly tokenizer: Tokenizer,
    private readonly spec: TextSpec,
    definition: Json,
  ) {
    const padToken = member(spec.tokenizerConfig, 'pad_token');
    const padText = member(padToken, 'content') ?? padToken;
    const named = typeof padText === 'string' ? tokenizer.token_to_id(padText) : undefined;
    this.padding = named ?? numberIn(member(definition, 'padding', 'pad_id')) ?? 0;
    const [whole, bare] = [this.idsOf('a'), this.idsOf('a', BARE)];
    this.closing = whole.length - 1 - whole.lastIndexOf(bare[bare.length - 1]);
    this.max = spec.maxTokens - this.idsOf(spec.passagePrefix).length;
  }

  static async open(spec: TextSpec): Promise<TextTokens> {
    const definition = JSON.parse(await readFile(spec.tokenizer, 'utf8')) as Json;
    return new TextTokens(new Tokenizer(definition, spec.tokenizerConfig ?? {}), spec, definition);
  }

  encode(text: string, purpose: Purpose, limit = this.spec.maxTokens): Encoded {
    const { queryPrefix, passagePrefix } = this.spec;
    const head = text.slice(0, limit * MOST_CHARACTERS_PER_TOKEN);
    const ids = this.idsOf((purpose === 'query' ? queryPrefix : passagePrefix) + head);
    if (ids.length <= limit) return { ids, isTruncated: head.length < text.length };
    return { ids: [...ids.slice(0, limit - this.closing), ...ids.slice(ids.length - this.closing)], isTruncated: true };
  }

  /** Of one word, as it stands after a space. */
  count(word: string): number {
    let count = this.counts.get(word);
    if (count === undefined) this.counts.set(word, (count = this.idsOf(` ${word}`, BARE).length));
    return count;
  }

  private idsOf(text: string, options?: typeof BARE): number[] {
    return this.tokenizer.encode(text, options).ids;
  }
}
