import { expect, it } from 'vitest';
import { Random } from '../../../test/support/random.ts';
import { Options } from '../pipeline/options.ts';
import { JavaPattern } from './java-pattern.ts';

it('splits at a literal as it does at the same text in a group', () => {
  const random = new Random('literal separators');
  const compile = (source) => new JavaPattern(new Options(new Map()), 'separator', source);
  for (const source of [',', ', ', 'aa', '\\|', '\\.a', '\\\\']) {
    const [fast, plain] = [compile(source), compile(`(${source})`)];
    expect([typeof fast.literal, plain.literal]).toEqual(['string', undefined]);
    for (let run = 0; run < 100; run++) {
      const text = random.list(0, 8, () => random.pick([...',, aa|.\\'])).join('');
      for (const limit of [2, 0, -1]) expect(fast.split(text, limit), text).toEqual(plain.split(text, limit));
    }
  }
});
