import { expect, test } from 'vitest';
import { Boundaries } from './boundaries.ts';

function split(text, unit) {
  const boundaries = new Boundaries(text, unit);
  const parts = [];
  for (let at = 0; at < text.length; at += parts.at(-1).length) parts.push(text.slice(at, boundaries.after(at)));
  return parts;
}

test.each([
  ['sentence', ['See e.g. this\nline. ', '"Why?" ', 'he asked.  ', 'it costs 3.5 or so. 4 more! ', '東京。', 'End']],
  ['word', ["north-east's", ' ', '$1,000.5', ',', '  ', '50%', '(', '東京', 'カタカナ', '😀', '\r\n', 'x2y', '.']],
])('the %s boundaries are those of Java', (unit, parts) => {
  expect(split(parts.join(''), unit)).toEqual(parts);
});

test('boundaries can be asked for in any order', () => {
  const boundaries = new Boundaries('one two', 'word');
  expect([boundaries.after(9), boundaries.before(7), boundaries.before(3), boundaries.after(3)]).toEqual([7, 4, 0, 4]);
});

test.each(['.', '."', '. ', ' ', '.(', 'a.', '1,'])('a long run of %j is one pass', (unit) => {
  const text = unit.repeat(100_000);
  for (const kind of ['sentence', 'word']) expect(split(text, kind).join('')).toBe(text);
});
