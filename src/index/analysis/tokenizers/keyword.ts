import type { Tokens } from '../tokens.ts';

/** The whole value is one token, even when it is empty. */
export function keywordTokenizer(text: Buffer, start: number, end: number, tokens: Tokens): void {
  tokens.add(text, start, end, 0, 0, end - start);
}
