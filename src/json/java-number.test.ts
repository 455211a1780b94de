import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import {
  integerText,
  javaDouble,
  javaFloat,
  jsonDouble,
  jsonFloat,
  shortestFloat,
  shortestFloatBySearch,
} from './java-number.ts';

describe('numbers as Java writes them', () => {
  it.each([
    [0, '0.0'],
    [-0, '-0.0'],
    [1, '1.0'],
    [-2.5, '-2.5'],
    [0.001, '0.001'],
    [0.00099, '9.9E-4'],
    [1e-5, '1.0E-5'],
    [9999999, '9999999.0'],
    [1e7, '1.0E7'],
    [1577836800000, '1.5778368E12'],
    [0.1 + 0.2, '0.30000000000000004'],
    [1e23, '1.0E23'],
    [Number.MIN_VALUE, '4.9E-324'],
    [Number.MAX_VALUE, '1.7976931348623157E308'],
    [NaN, 'NaN'],
  ])('writes the double %d as %s', (n, text) => {
    expect(javaDouble(n)).toBe(text);
  });

  it.each([
    [0.1, '0.1'],
    [1 / 3, '0.33333334'],
    [-1, '-1.0'],
    [1e10, '1.0E10'],
    [16777217, '1.6777216E7'],
    [1e-45, '1.4E-45'],
    [2097152.25, '2097152.2'],
    [2097152.75, '2097152.8'],
    [3.4028235e38, '3.4028235E38'],
    [1e39, 'Infinity'],
  ])('writes the float %d as %s', (n, text) => {
    expect(javaFloat(n)).toBe(text);
  });

  it('quotes what JSON has no number for', () => {
    const written = [jsonDouble(-Infinity), jsonDouble(NaN), jsonDouble(1e39), jsonFloat(1e39), jsonFloat(2)];
    expect(written.map((json) => json.text)).toEqual(['"-Infinity"', '"NaN"', '1.0E39', '"Infinity"', '2.0']);
  });
});

describe('shortestFloat', () => {
  it('agrees with the search on any float', () => {
    const anyBits = fc.noBias(fc.integer()).map((bits) => new Float32Array(Int32Array.of(bits).buffer)[0]);
    const fewBits = fc.tuple(fc.integer({ min: -4096, max: 4096 }), fc.nat(60)).map(([n, shift]) => n / 2 ** shift);
    fc.assert(
      fc.property(fc.oneof(anyBits, fewBits), (n) => Object.is(shortestFloat(n), shortestFloatBySearch(n))),
      { seed: 1, numRuns: 20_000 },
    );
  });

  it('agrees with the search on powers of two, whose lower neighbour is nearer than the upper', () => {
    for (let exponent = -149; exponent < 128; exponent++) {
      expect(shortestFloat(2 ** exponent)).toBe(shortestFloatBySearch(2 ** exponent));
    }
  });
});

it('writes any float as it writes the double of its shortest digits', () => {
  fc.assert(
    fc.property(
      fc.float({ min: 2 ** -12, max: 2 ** 24, noNaN: true }),
      fc.integer({ min: 0, max: 7 }),
      (float, digits) => {
        for (const n of [float, Number(float.toFixed(digits))]) expect(javaFloat(n)).toBe(javaDouble(shortestFloat(n)));
      },
    ),
    { seed: 1, numRuns: 20_000 },
  );
});

it('writes a safe integer as String does', () => {
  const integers = fc.oneof(
    fc.maxSafeInteger(),
    fc.nat(),
    fc.nat(9e6).map((n) => n * 1e9),
  );
  fc.assert(
    fc.property(integers, (n) => integerText(n) === String(n)),
    { seed: 1, numRuns: 2000 },
  );
});
