import type { Chunking } from '../request/chunking.ts';

export type { Chunking };
export type Span = readonly [start: number, end: number];

/** What a model can read at once. */
export interface TokenBudget {
  readonly max: number;
  count(text: string): number;
}

interface Piece {
  readonly start: number;
  readonly end: number;
  readonly words: number;
  readonly tokens: number;
}

const UNSPACED = String.raw`\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}`;
/** Scripts without spaces count two characters as a word, and no word is so long that it could fill a passage. */
const WORD = new RegExp(`[${UNSPACED}]{1,2}|[^\\s${UNSPACED}]{1,32}`, 'gu');
const ENDS_SENTENCE = /[.!?…。！？]["'”’)\]]*$/u;

/** Passages that together hold every word of a text. A text without words has none. */
export function chunksOf(text: string, chunking: Chunking, budget?: TokenBudget): Span[] {
  if (chunking.strategy === 'none') return text.trim() === '' ? [] : [[0, text.length]];
  const fits = (words: number, tokens: number): boolean =>
    words <= chunking.maxWords && tokens <= (budget?.max ?? Infinity);
  const words = wordsOf(text, budget);
  const pieces = chunking.strategy === 'word' ? words : sentencesOf(words, text, fits);

  const spans: Span[] = [];
  for (let first = 0, fresh = 0; fresh < pieces.length;) {
    let [end, wordCount, tokenCount] = [first, 0, 0];
    for (; end < pieces.length; end++) {
      wordCount += pieces[end].words;
      tokenCount += pieces[end].tokens;
      if (end > first && !fits(wordCount, tokenCount)) break;
    }
    // An overlap gives way if it leaves no room for anything new.
    if (end <= fresh) first++;
    else {
      spans.push([pieces[first].start, pieces[end - 1].end]);
      first = end - Math.min(chunking.overlap, (end - first) >> 1);
      fresh = end;
    }
  }
  return spans;
}

function wordsOf(text: string, budget: TokenBudget | undefined): Piece[] {
  return Array.from(text.matchAll(WORD), ({ 0: word, index: start }) => ({
    start,
    end: start + word.length,
    words: 1,
    tokens: budget?.count(word) ?? 0,
  }));
}

/** A sentence that is too long for a passage is cut between words. */
function sentencesOf(words: readonly Piece[], text: string, fits: (words: number, tokens: number) => boolean): Piece[] {
  const sentences: Piece[] = [];
  let isOpen = false;
  for (const [i, word] of words.entries()) {
    const last = sentences[sentences.length - 1];
    if (isOpen && fits(last.words + 1, last.tokens + word.tokens))
      sentences[sentences.length - 1] = {
        ...last,
        end: word.end,
        words: last.words + 1,
        tokens: last.tokens + word.tokens,
      };
    else sentences.push(word);
    const gap = text.slice(word.end, words[i + 1]?.start);
    isOpen = !ENDS_SENTENCE.test(text.slice(word.start, word.end)) && gap.indexOf('\n') === gap.lastIndexOf('\n');
  }
  return sentences;
}
