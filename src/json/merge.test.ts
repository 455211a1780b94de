import { isDeepStrictEqual } from 'node:util';
import { describe, expect, it } from 'vitest';
import { smallObject } from '../../test/support/mutate.ts';
import { Random } from '../../test/support/random.ts';
import { rangeOf } from '../common/bytes.ts';
import { mergeJson } from './merge.ts';
import { isJsonObject } from './value.ts';

const merge = (base, changes) => mergeJson(rangeOf(base), rangeOf(changes));

function plainMerge(base, changes) {
  if (!isJsonObject(base) || !isJsonObject(changes)) return changes;
  const merged = { ...base };
  for (const key in changes) merged[key] = plainMerge(base[key], changes[key]);
  return merged;
}

describe('merging JSON', () => {
  it('equals a merge of parsed objects, and knows whether anything changed', () => {
    const random = new Random('merge');
    for (let run = 0; run < 1500; run++) {
      const base = smallObject(random);
      const changes = random.chance(0.2) ? base : smallObject(random);
      const expected = plainMerge(base, changes);
      const { text, changed } = merge(JSON.stringify(base), JSON.stringify(changes, null, 1));
      expect(JSON.stringify(JSON.parse(text))).toBe(JSON.stringify(expected));
      expect(changed).toBe(!isDeepStrictEqual(base, expected));
    }
  });

  it('keeps the spelling of values and the order of keys', () => {
    expect(merge('{"2":1.50,"1":9007199254740993}', '{"0":1e2}').text).toBe('{"2":1.50,"1":9007199254740993,"0":1e2}');
  });

  it.each([
    ['1', '1.0', true],
    ['1.0', '1.00', false],
    ['0.0', '-0.0', true],
    ['"a"', '"\\u0061"', false],
    ['9007199254740993', '9007199254740992', true],
    ['[{"a":1,"b":2}]', '[{"b":2,"a":1}]', false],
  ])('says whether %s to %s is a change', (before, after, changed) => {
    expect(merge(`{"v":${before}}`, `{"v":${after}}`).changed).toBe(changed);
  });
});
