import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { NumberField } from '../field.ts';
import { COLUMN_OPTIONS, defineFieldType, flag, updatable, type FieldType } from '../options.ts';
import { scannedNumber } from './scanned-number.ts';

const OPTIONS = { ...COLUMN_OPTIONS, coerce: updatable(flag(true)) };

export const doubleType = floatingType('double', (value) => value);
export const floatType = floatingType('float', Math.fround);

function floatingType(type: 'float' | 'double', round: (value: number) => number): FieldType<typeof OPTIONS> {
  function finite(value: JsonScalar): number {
    const rounded = round(toDouble(value));
    if (Number.isFinite(rounded)) return rounded;
    throw illegalArgument(`[${type}] supports only finite values, but got [${rounded}]`);
  }

  return defineFieldType({
    options: OPTIONS,
    notSupported: ['ignore_malformed', 'copy_to', 'boost'],

    create(name, options): NumberField {
      if (options.null_value !== undefined) finite(options.null_value);
      return {
        family: 'number',
        name,
        type,
        width: type,
        searchable: options.index || options.doc_values,
        hasDocValues: options.doc_values,
        valueOf: toDouble,

        bound(comparison, value) {
          if (comparison === 'gt') return nextUp(finite(value));
          return comparison === 'lt' ? -nextUp(-finite(value)) : finite(value);
        },

        index(scanner, token, sink) {
          const value =
            token === Token.Number
              ? scanner.double()
              : (scannedNumber(scanner, token, options.coerce) ?? options.null_value);
          if (value !== undefined) sink.addNumber(name, finite(value), 0);
        },
      };
    },
  });
}

/** The least double above `value`. */
function nextUp(value: number): number {
  if (value === 0) return Number.MIN_VALUE;
  const double = Float64Array.of(value);
  new BigInt64Array(double.buffer)[0] += value > 0 ? 1n : -1n;
  return double[0];
}
