import { describe, expect, it } from 'vitest';
import { Random } from '../../test/support/random.ts';
import { ApiError } from '../common/errors.ts';
import { toDouble, toInteger, toLongValue, truncate } from './scalars.ts';

describe('numbers spelt as text', () => {
  it('are cut at the decimal point as exact arithmetic cuts them', () => {
    const random = new Random('truncate');
    for (let run = 0; run < 5000; run++) {
      const alphabet = random.pick(['0123456789', '9', '09']);
      const digits = (least, most) => random.list(least, most, () => random.pick([...alphabet])).join('');
      const [sign, before, after] = [random.pick(['', '-', '+']), digits(0, random.pick([1, 19])), digits(1, 22)];
      const exponent = random.int(-4, 4);
      const numerator = BigInt(sign + before + after) * 10n ** BigInt(4 + exponent);
      const denominator = 10n ** BigInt(4 + after.length);
      const text = `${sign}${before}.${after}e${exponent}`;
      const { whole, fraction } = truncate(text);
      expect([BigInt(whole), fraction + 0], text).toEqual([
        numerator / denominator,
        Math.sign(Number(numerator % denominator)),
      ]);
    }
  });

  it('are read or refused with an ApiError, whatever the text', () => {
    const random = new Random('scalars');
    const pieces = ['-', '+', '.', 'e', '0', '1', '99999999999999999999', ' ', 'x', 'Infinity', 'NaN'];
    for (let run = 0; run < 3000; run++) {
      const text = random.list(0, 5, () => random.pick(pieces)).join('');
      for (const convert of [toDouble, toInteger, toLongValue]) {
        let outcome;
        try {
          outcome = convert(text);
        } catch (error) {
          outcome = error;
        }
        if (outcome instanceof Error) expect(outcome, text).toBeInstanceOf(ApiError);
        else if (convert === toDouble) expect(outcome, text).toBe(Number(text));
        else expect(Math.abs(Number(outcome) - Number(text)), text).toBeLessThanOrEqual(1);
      }
    }
  });

  it('reach the ends of a long and no further', () => {
    expect(toLongValue('9223372036854775807.9')).toBe(2n ** 63n - 1n);
    expect(toLongValue('-9.223372036854775808e18')).toBe(-(2n ** 63n));
    for (const text of ['9223372036854775808', '-9223372036854775809', '1e999999999'])
      expect(() => toLongValue(text)).toThrow(ApiError);
  });
});
