import { describe, expect, it } from 'vitest';
import { buildIndex, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';
import { UNMETERED } from '../../runtime/memory.ts';
import { borrowBatch, startStep } from './batch.ts';
import { countPhrasesInKernel, PlainPhraseCounter } from './phrase-counters.ts';

const WORDS = ['a', 'b', 'c'];
const properties = { text: { type: 'text' } };
const timesIn = (words, phrase) => words.filter((_, at) => phrase.every((word, i) => words[at + i] === word)).length;

describe('counting phrases', () => {
  const random = new Random('phrases');

  it('gives the same in the kernel, in its twin and in a plain loop', () => {
    const texts = random.list(1500, 1500, () => random.list(1, 30, () => random.pick(WORDS)));
    const [segment] = buildIndex({
      properties,
      segments: [texts.map((words) => ({ text: words.join(' ') }))],
    }).segments;
    const counters = [countPhrasesInKernel, (batch, terms) => new PlainPhraseCounter(UNMETERED).count(batch, terms)];
    for (let run = 0; run < 30; run++) {
      const phrase = random.list(2, 5, () => random.pick(WORDS));
      const postingsOf = (word) => segment.terms('text').postingsOf(Buffer.from(word));
      const terms = random.shuffled(phrase.map((word, offset) => ({ postings: postingsOf(word), offset })));
      const share = random.pick([0.02, 1]);
      const docs = [...texts.keys()].filter(
        (doc) => phrase.every((word) => texts[doc].includes(word)) && random.chance(share),
      );
      const expected = docs.map((doc) => [doc, timesIn(texts[doc], phrase)]).filter(([, times]) => times > 0);
      for (const count of counters) {
        startStep(segment.arena);
        const batch = borrowBatch();
        batch.clear().set(docs);
        batch.count = docs.length;
        count(batch, terms);
        expect(Array.from(batch.docs.subarray(0, batch.count), (doc, i) => [doc, segment.arena.moreInts[i]])).toEqual(
          expected,
        );
      }
    }
  });

  it('finds them where the positions of a block span pages', async () => {
    const noise = () => random.list(30_000, 30_000, () => random.pick(['a', 'a', 'c'])).join(' ');
    const docs = ['x b', 'a b', 'c b', 'x b a'].map((end) => ({ text: `${noise()} ${end}` }));
    const { hits } = await searchIn(buildIndex({ properties, segments: [docs] }), {
      query: { match_phrase: { text: 'a b' } },
      _source: false,
    });
    expect(hits.hits.map(({ _id }) => _id)).toEqual(['1']);
  });
});
