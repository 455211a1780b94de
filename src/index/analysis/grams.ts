import { illegalArgument } from '../../common/errors.ts';
import { readSetting } from '../../settings/settings.ts';
import type { Component } from './component.ts';

export interface GramSizes {
  readonly min: number;
  readonly max: number;
  /** Whether only those at the start count. */
  readonly isEdge: boolean;
}

export function readGramSizes(component: Component, isEdge: boolean): GramSizes {
  const [min, max] = [component.integer('min_gram', 1), component.integer('max_gram', 2)];
  const limit = readSetting(component.settings, 'index.max_ngram_diff');
  if (!isEdge && max - min > limit) {
    throw illegalArgument(
      `The difference between max_gram and min_gram in NGram Tokenizer must be less than or equal to: [${limit}] ` +
        `but was [${max - min}]. This limit can be set by changing the [index.max_ngram_diff] index level setting.`,
    );
  }
  if (min < 1) throw illegalArgument('minGram must be greater than zero');
  if (min > max) throw illegalArgument('minGram must not be greater than maxGram');
  return { min, max, isEdge };
}

/** Where each gram of a text starts and ends. Sizes count whole characters. */
export function* gramsOf(text: string, { min, max, isEdge }: GramSizes): Iterable<readonly [number, number]> {
  const after = (at: number): number => at + ((text.codePointAt(at) as number) > 0xffff ? 2 : 1);
  for (let start = 0; start + min <= text.length && (start === 0 || !isEdge); start = after(start)) {
    for (let size = 1, end = start; size <= max && end < text.length; size++) {
      end = after(end);
      if (size >= min) yield [start, end];
    }
  }
}
