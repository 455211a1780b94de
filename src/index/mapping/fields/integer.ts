import { illegalArgument } from '../../../common/errors.ts';
import { LONG_MAX, LONG_MIN, plus, residualOf, type Long } from '../../../common/long.ts';
import { Token } from '../../../json/scanner.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { truncate, type Truncated } from '../../../request/scalars.ts';
import type { NumberField } from '../field.ts';
import { defineFieldType, NUMBER_OPTIONS, type FieldType } from '../options.ts';
import { withMalformed } from './ignore-malformed.ts';
import { coerces, scannedNumber } from './scanned-number.ts';

export const UNSIGNED_MAX = 2n ** 64n - 1n;

export const longType = integerType('long', LONG_MIN, LONG_MAX);
export const unsignedLongType = integerType('unsigned_long', 0, UNSIGNED_MAX);
export const intType = integerType('integer', -(2 ** 31), 2 ** 31 - 1);
export const shortType = integerType('short', -32_768, 32_767);
export const byteType = integerType('byte', -128, 127);

function integerType(type: string, min: Long, max: Long): FieldType<typeof NUMBER_OPTIONS> {
  const width = type === 'long' ? type : type === 'unsigned_long' ? 'unsigned' : 'int';
  const plainMin = Math.max(Number(min), Number.MIN_SAFE_INTEGER);
  const plainMax = Math.min(Number(max), Number.MAX_SAFE_INTEGER);

  function split(value: JsonScalar, least = min, greatest = max): Truncated {
    const truncated = truncate(value);
    if (truncated.whole >= least && truncated.whole <= greatest) return truncated;
    throw illegalArgument(
      `Value [${value}] is out of range for ${/^[iu]/.test(type) ? 'an' : 'a'} ${type.replace('_', ' ')}`,
    );
  }

  return defineFieldType({
    options: NUMBER_OPTIONS,

    create(name, options, settings): NumberField {
      const coerce = coerces(options, settings);
      if (options.null_value !== undefined) split(options.null_value);
      const field: NumberField = {
        family: 'number',
        name,
        type,
        width,
        searchable: options.index || options.doc_values,
        hasDocValues: options.doc_values,
        valueOf: (value) => split(value).whole,

        bound(comparison, value) {
          // Queries on the narrow types may name any integer.
          const { whole, fraction } = width === 'int' ? split(value, -(2 ** 31), 2 ** 31 - 1) : split(value);
          if (comparison === 'gte') return plus(whole, fraction > 0 ? 1 : 0);
          if (comparison === 'gt') return plus(whole, fraction < 0 ? 0 : 1);
          if (comparison === 'lte') return plus(whole, fraction < 0 ? -1 : 0);
          return plus(whole, fraction > 0 ? 0 : -1);
        },

        index(scanner, token, sink) {
          const plain = token === Token.Number && scanner.integral ? scanner.double() : NaN;
          if (plain >= plainMin && plain <= plainMax) {
            sink.addNumber(name, plain + 0, 0);
            return;
          }
          const value = scannedNumber(scanner, token, coerce) ?? options.null_value;
          if (value === undefined) return;
          const { whole, fraction } = split(value);
          if (fraction !== 0 && !coerce) throw illegalArgument(`Value [${value}] has a decimal part`);
          sink.addNumber(name, Number(whole), residualOf(whole));
        },
      };
      return withMalformed(field, options, settings);
    },
  });
}
