import { Random } from '../support/random.ts';
import { readSynsets } from '../support/wordnet.ts';

export const DIMENSION = 32;

export interface Gloss {
  id: string;
  gloss: string;
  partOfSpeech: string;
  synonyms: number;
  added: string;
  embedding: number[];
}

export const DEFINITION = {
  settings: { 'index.vector': true },
  mappings: {
    properties: {
      id: { type: 'keyword' },
      gloss: { type: 'text' },
      partOfSpeech: { type: 'keyword' },
      synonyms: { type: 'integer' },
      added: { type: 'date' },
      embedding: { type: 'vector', dimension: DIMENSION, indexing: true, algorithm: 'GRAPH', metric: 'euclidean' },
    },
  },
};

/** Some thousands of WordNet's glosses: those whose punctuation lets `wordsOf` split them as the analyzer does. */
export function readGlosses(): Gloss[] {
  return readSynsets()
    .filter(({ gloss }, i) => i % 20 === 0 && /^([a-z]|[ ()"-]|[;,] )+$/i.test(gloss))
    .map(({ id, gloss, partOfSpeech, words, offset }) => ({
      id,
      gloss,
      partOfSpeech,
      synonyms: words.length,
      added: new Date(Date.UTC(2020, 0) + offset * 4000).toISOString(),
      embedding: embed(gloss),
    }));
}

export function wordsOf(text: string): string[] {
  return text.toLowerCase().match(/[a-z]+/g) ?? [];
}

/** Each word has a random direction, and a text is their sum at unit length. So texts that share words lie close. */
export function embed(text: string): number[] {
  const words = wordsOf(text).map((word) => new Random(word));
  const sum = Array.from({ length: DIMENSION }, () => words.reduce((total, word) => total + word.fraction() - 0.5, 0));
  const length = Math.hypot(...sum);
  return sum.map((value) => Number((value / length).toFixed(5)) || 0); // JSON has no -0.
}
