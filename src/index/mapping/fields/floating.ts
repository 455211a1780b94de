import { illegalArgument } from '../../../common/errors.ts';
import { jsonDouble, jsonFloat } from '../../../json/java-number.ts';
import { Token } from '../../../json/scanner.ts';
import { isJsonScalar, type JsonScalar } from '../../../json/value.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { Comparison, NumberField } from '../field.ts';
import { defineFieldType, NUMBER_OPTIONS, type FieldType } from '../options.ts';
import { nearestHalf } from './half-precision.ts';
import { withMalformed } from './ignore-malformed.ts';
import { coerces, scannedNumber } from './scanned-number.ts';

export const doubleType = floatingType('double', (value) => value);
export const floatType = floatingType('float', Math.fround);
export const halfFloatType = floatingType('half_float', nearestHalf);

function floatingType(
  type: 'half_float' | 'float' | 'double',
  round: (value: number) => number,
): FieldType<typeof NUMBER_OPTIONS> {
  function finite(value: JsonScalar): number {
    const rounded = round(toDouble(value));
    if (Number.isFinite(rounded)) return rounded;
    throw illegalArgument(`[${type}] supports only finite values, but got [${rounded}]`);
  }

  /** A range compares halves with the float that it is given, although a term stands for the nearest half. */
  function rangeEnd(value: JsonScalar): number {
    const stored = finite(value);
    return type === 'half_float' ? Math.fround(toDouble(value)) : stored;
  }

  return defineFieldType({
    options: NUMBER_OPTIONS,

    create(name, options, settings): NumberField {
      const coerce = coerces(options, settings);
      if (options.null_value !== undefined) finite(options.null_value);
      const field: NumberField = {
        family: 'number',
        name,
        type,
        width: type === 'double' ? type : 'float',
        searchable: options.index || options.doc_values,
        hasDocValues: options.doc_values,
        valueOf: toDouble,
        bound: (comparison, value) => floatingBound(comparison, rangeEnd(value)),
        nearest: finite,

        // Even a half is shown as the float that it was given as.
        show(value) {
          const given = value === null || value === '' ? options.null_value : value;
          if (!isJsonScalar(given)) return [];
          finite(given);
          return [(type === 'double' ? jsonDouble : jsonFloat)(toDouble(given))];
        },

        index(scanner, token, sink) {
          const value =
            token === Token.Number ? scanner.double() : (scannedNumber(scanner, token, coerce) ?? options.null_value);
          if (value !== undefined) sink.addNumber(name, finite(value), 0);
        },
      };
      return withMalformed(field, options, settings);
    },
  });
}

/** The least or greatest double that satisfies a comparison with `value`. */
export function floatingBound(comparison: Comparison, value: number): number {
  if (comparison === 'gt') return nextUp(value);
  return comparison === 'lt' ? -nextUp(-value) : value;
}

/** The least double above `value`. */
function nextUp(value: number): number {
  if (value === 0) return Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += value > 0 ? 1n : -1n;
  return double[0];
}
