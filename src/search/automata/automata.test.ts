import { describe, expect, it } from 'vitest';
import { asRemote, buildIndex, searchIn } from '../../../test/support/index-fixture.ts';
import { Random } from '../../../test/support/random.ts';

const LETTERS = ['a', 'b', 'c', 'é', '😀'];
const random = new Random('automata');
const word = () => random.list(0, 6, () => random.pick(LETTERS)).join('');
const terms = [...new Set(random.list(1500, 1500, word))];
const index = buildIndex({ properties: { tag: { type: 'keyword' } }, segments: [terms.map((tag) => ({ tag }))] });

async function found(query, searched = index) {
  const { hits } = await searchIn(searched, { query, size: terms.length, sort: '_doc', _source: false });
  return hits.hits.map(({ _id }) => terms[_id]);
}

function distance(a, b, swaps) {
  const table = [];
  for (let i = 0; i <= a.length; i++) {
    table.push([i]);
    for (let j = 1; j <= b.length; j++) {
      const isSwap = swaps && i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      table[i][j] =
        i === 0
          ? j
          : Math.min(
              table[i - 1][j] + 1,
              table[i][j - 1] + 1,
              table[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
              isSwap ? table[i - 2][j - 2] + 1 : Infinity,
            );
    }
  }
  return table[a.length][b.length];
}

describe('an automaton on a term dictionary', () => {
  it('finds the terms that a JavaScript regular expression does', async () => {
    const pattern = (depth) =>
      random
        .list(1, 3, () => {
          const atom =
            depth > 0 && random.chance(0.3)
              ? `(${pattern(depth - 1)}|${pattern(depth - 1)})`
              : random.pick([...LETTERS, '.', '[^b]', '[b-é]']);
          return atom + random.pick(['', '', '*', '+', '?', '{1,2}']);
        })
        .join('');
    for (let run = 0; run < 100; run++) {
      const tag = pattern(1);
      const plain = new RegExp(`^${tag}$`, 'u');
      expect(await found({ regexp: { tag } }, run % 10 ? index : asRemote(index)), tag).toEqual(
        terms.filter((term) => plain.test(term)),
      );
    }
  });

  it('finds the terms that a table of edit distances does', async () => {
    for (let run = 0; run < 100; run++) {
      const [value, fuzziness, fixed, swaps] = [word(), random.int(0, 2), random.int(0, 2), random.chance(0.5)];
      const start = [...value].slice(0, fixed).join('');
      const rest = (text) => [...text.slice(start.length)];
      const tag = { value, fuzziness, prefix_length: fixed, transpositions: swaps, rewrite: 'constant_score' };
      expect(await found({ fuzzy: { tag } }), JSON.stringify(tag)).toEqual(
        terms.filter(
          (term) => term.startsWith(start) && distance(rest(term), rest(value), swaps) <= (value ? fuzziness : 0),
        ),
      );
    }
  });

  it.each(['[ab]*a[ab]{40}', '((a{999}){999}){999}', '(){2000000000}'])(
    'refuses to grow as large as %s',
    async (tag) => {
      await expect(found({ regexp: { tag } })).rejects.toMatchObject({
        status: 400,
        cause: { message: expect.stringContaining('too complex') },
      });
    },
  );
});
