import { describe, expect, it } from 'vitest';
import { smallObject } from '../../test/support/mutate.ts';
import { Random } from '../../test/support/random.ts';
import { filterSource } from './source-filter.ts';

/** Every scalar with its dotted path. */
function leavesOf(value, path = '') {
  if (Array.isArray(value)) return value.flatMap((element) => leavesOf(element, path));
  if (typeof value !== 'object' || value === null) return [[path, value]];
  return Object.entries(value).flatMap(([key, member]) => leavesOf(member, path ? `${path}.${key}` : key));
}

const names = (patterns, path) =>
  patterns.some((pattern) =>
    new RegExp(`^${pattern.replaceAll('.', '\\.').replaceAll('*', '.*')}(\\..*)?$`).test(path),
  );

describe('filtering a source', () => {
  it('keeps the values that are included and not excluded', () => {
    const random = new Random('source filter');
    const pattern = () => random.list(1, 3, () => random.pick(['a', 'b', 'ab', '*', 'a*', '*b', '"'])).join('.');
    for (let run = 0; run < 3000; run++) {
      const source = smallObject(random);
      const filter = { includes: random.list(0, 3, pattern), excludes: random.list(0, 2, pattern) };
      const isKept = ([path]) =>
        (filter.includes.length === 0 || names(filter.includes, path)) && !names(filter.excludes, path);
      const filtered = JSON.parse(filterSource(Buffer.from(JSON.stringify(source, null, 1)), filter));
      expect(leavesOf(filtered), JSON.stringify([source, filter])).toEqual(leavesOf(source).filter(isKept));
    }
  });

  it('keeps the spelling of values, and an included object that has been emptied', () => {
    const source = Buffer.from('{"a":[1.50, 9007199254740993],"b":{"c":1},"d":{"c":1}}');
    expect(filterSource(source, { includes: ['a', 'b', 'd.e'], excludes: ['b.c'] })).toBe(
      '{"a":[1.50, 9007199254740993],"b":{}}',
    );
  });
});
