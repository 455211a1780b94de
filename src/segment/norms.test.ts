import { expect, it } from 'vitest';
import { keptLength } from '../../test/support/plain-search.ts';
import { LENGTH_BY_NORM, NO_NORM, normOf } from './norms.ts';

it('keeps the lengths that Lucene keeps', () => {
  const known = [0, 1, 39, 40, 41, 42, 57, 100, 1000];
  expect(known.map((length) => LENGTH_BY_NORM[normOf(length)])).toEqual([0, 1, 39, 40, 40, 42, 56, 96, 984]);
  const lengths = [...Array(70_000).keys(), 2 ** 20, 2 ** 30 + 23, 2 ** 30 + 24];
  const isWrong = (length) => normOf(length) === NO_NORM || LENGTH_BY_NORM[normOf(length)] !== keptLength(length);
  expect(lengths.filter(isWrong)).toEqual([]);
});
