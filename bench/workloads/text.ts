import type { JsonOutputObject } from '../../src/json/value.ts';
import type { Random } from '../../test/support/random.ts';
import { readSynsets, type Synset } from '../../test/support/wordnet.ts';
import type { Contest } from '../contest.ts';
import { load, type DataSet } from '../load.ts';
import { CLIENTS, searchCall, Searches } from '../searches.ts';

const INDEX = 'bench-glosses';

export async function text(contest: Contest): Promise<void> {
  const synsets = contest.sample(readSynsets());
  await load(contest, glosses(synsets), 5, 'load');

  const kinds = Object.entries(queryKinds(synsets)).map(
    ([name, query]) => new Searches(contest, name, (random) => searchCall(INDEX, { query: query(random) })),
  );
  for (const searches of kinds) {
    await searches.checkAgreement(300);
    await searches.warmUp(15_000);
  }
  for (const searches of kinds) {
    contest.record({
      work: `Top 10, ${searches.name}: median latency`,
      unit: 'ms',
      figures: await searches.latency(2000),
      target: { speedup: 1.5 },
    });
    contest.record({
      work: `Top 10, ${searches.name}: ${CLIENTS} clients`,
      unit: 'queries/s',
      figures: await searches.throughput(8000),
      target: { speedup: 2 },
    });
  }
}

export function glosses(synsets: Synset[]): DataSet {
  const properties = { gloss: { type: 'text' }, word: { type: 'keyword' }, partOfSpeech: { type: 'keyword' } };
  return {
    name: 'glosses',
    index: INDEX,
    documents: synsets.length,
    bulkSize: 2000,
    warmUpDocuments: 120_000,
    definition: () => ({ mappings: { properties } }),
    bulkLines: (i) => {
      const { id, gloss, words, partOfSpeech } = synsets[i];
      return `{"index":{"_id":"${id}"}}\n${JSON.stringify({ gloss, word: words[0], partOfSpeech })}`;
    },
  };
}

export function queryKinds(synsets: Synset[]): Record<string, (random: Random) => JsonOutputObject> {
  const sentences = synsets.map(({ gloss }) => gloss.toLowerCase().match(/[a-z0-9]+(?:['.][a-z]+)*/g) ?? []);
  const vocabulary = byFallingFrequency(sentences.flat());
  const longEnough = sentences.filter((words) => words.length >= 3);
  const adjacentWords = (random: Random): string[] => {
    const words = random.pick(longEnough);
    const length = random.int(2, 3);
    const start = random.int(0, words.length - length);
    return words.slice(start, start + length);
  };
  return {
    term: (random) => ({ term: { gloss: random.pickSkewed(vocabulary) } }),
    OR: (random) => ({ match: { gloss: random.list(2, 4, () => random.pickSkewed(vocabulary)).join(' ') } }),
    AND: (random) => {
      // Words of one gloss, so that something matches.
      const query = random.shuffled(random.pick(longEnough)).slice(0, random.int(2, 3)).join(' ');
      return { match: { gloss: { query, operator: 'and' } } };
    },
    phrase: (random) => ({ match_phrase: { gloss: adjacentWords(random).join(' ') } }),
  };
}

function byFallingFrequency(words: string[]): string[] {
  const counts = new Map<string, number>();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).map(([word]) => word);
}
