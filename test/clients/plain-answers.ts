import { wordsOf, type Gloss } from './glosses.ts';

/** Scores by document id, of the documents that match. */
export type Scores = Map<string, number>;

const K1 = 1.2;
const B = 0.75;

/** BM25 on Elasticsearch's scale. */
export function bm25(glosses: Gloss[], query: string): Scores {
  const texts = glosses.map(({ gloss }) => wordsOf(gloss));
  const averageLength = texts.flat().length / texts.length;
  const scores: Scores = new Map();
  for (const term of wordsOf(query)) {
    const holders = texts.filter((words) => words.includes(term)).length;
    const idf = Math.log(1 + (texts.length - holders + 0.5) / (holders + 0.5));
    texts.forEach((words, i) => {
      const frequency = words.filter((word) => word === term).length;
      if (frequency === 0) return;
      const norm = K1 * (1 - B + (B * storedLength(words.length)) / averageLength);
      scores.set(glosses[i].id, (scores.get(glosses[i].id) ?? 0) + (idf * (K1 + 1) * frequency) / (frequency + norm));
    });
  }
  return scores;
}

/** A length is stored in one byte: past 24, only the four leading bits of the excess are kept. */
function storedLength(length: number): number {
  if (length < 24) return length;
  const dropped = Math.max(0, 28 - Math.clz32(length - 24));
  return 24 + (((length - 24) >> dropped) << dropped);
}

export function euclideanScores(glosses: Gloss[], vector: number[]): Scores {
  const squaredDistance = (other: number[]): number => other.reduce((sum, x, i) => sum + (x - vector[i]) ** 2, 0);
  return new Map(glosses.map(({ id, embedding }) => [id, 1 / (1 + squaredDistance(embedding))]));
}

export function bestScores(scores: Scores, count: number): number[] {
  return [...scores.values()].sort((a, b) => b - a).slice(0, count);
}

/** In the order of the keys. */
export function groupBy(glosses: Gloss[], keyOf: (gloss: Gloss) => string): [key: string, members: Gloss[]][] {
  const keys = [...new Set(glosses.map(keyOf))].sort();
  return keys.map((key) => [key, glosses.filter((gloss) => keyOf(gloss) === key)]);
}
