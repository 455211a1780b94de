import { illegalArgument } from '../common/errors.ts';
import type { Json } from '../json/value.ts';
import { Members } from './members.ts';

/** How a long text is cut into passages. */
export interface Chunking {
  readonly strategy: 'sentence' | 'word' | 'none';
  readonly maxWords: number;
  /** How many sentences or words of one passage begin the next. */
  readonly overlap: number;
}

export const DEFAULT_CHUNKING: Chunking = { strategy: 'sentence', maxWords: 250, overlap: 1 };

export function parseChunking(json: Json): Chunking {
  const members = new Members(json, 'chunking_settings', 'illegal_argument_exception');
  const strategy = members.choice('strategy', ['sentence', 'word', 'none'] as const) ?? 'sentence';
  const read = (name: string, fallback: number, min: number, max: number): number => {
    const value = members.integer(name) ?? fallback;
    if (value >= min && value <= max) return value;
    throw illegalArgument(`[${name}] must be from ${min} to ${max}, got [${value}]`);
  };
  const maxWords = strategy === 'none' ? 0 : read('max_chunk_size', DEFAULT_CHUNKING.maxWords, 10, 100_000);
  let overlap = 0;
  if (strategy === 'sentence') overlap = read('sentence_overlap', 1, 0, 1);
  if (strategy === 'word') overlap = read('overlap', Math.min(100, maxWords >> 1), 0, maxWords >> 1);
  members.finish();
  return { strategy, maxWords, overlap };
}
