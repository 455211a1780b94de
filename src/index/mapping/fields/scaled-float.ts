import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import { toDouble } from '../../../request/scalars.ts';
import type { NumberField } from '../field.ts';
import { defineFieldType, NUMBER_OPTIONS, scalarOf, type Option } from '../options.ts';
import { floatingBound } from './floating.ts';
import { withMalformed } from './ignore-malformed.ts';
import { coerces, scannedNumber } from './scanned-number.ts';

const LONG_LIMIT = 2 ** 63;

const DOUBLE: Option<number | undefined> = {
  default: undefined,
  updatable: false,
  parse: (json, name) => (json === null ? undefined : toDouble(scalarOf(json, name))),
};

/** Values are rounded to whole steps of `1 / scaling_factor`, and stored as the doubles that sorts and aggregations see. */
export const scaledFloatType = defineFieldType({
  options: { ...NUMBER_OPTIONS, scaling_factor: DOUBLE, null_value: DOUBLE },

  create(name, options, settings): NumberField {
    const coerce = coerces(options, settings);
    const factor = options.scaling_factor;
    if (factor === undefined) throw illegalArgument('Field [scaling_factor] is required');
    const step = 1 / factor;
    if (!(step > 0 && Number.isFinite(step * LONG_LIMIT))) {
      throw illegalArgument(`[scaling_factor] must be a positive number, got [${factor}]`);
    }
    // Multiplying by the step, where dividing by the factor would be nearer, gives OpenSearch's last digits.
    const round = (value: number): number =>
      Math.max(-LONG_LIMIT, Math.min(Math.round(value * factor) || 0, LONG_LIMIT)) * step;

    const field: NumberField = {
      family: 'number',
      name,
      type: 'scaled_float',
      width: 'double',
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      valueOf: toDouble,
      bound: (comparison, value) => floatingBound(comparison, round(toDouble(value))),

      index(scanner, token, sink) {
        const given =
          token === Token.Number ? scanner.double() : (scannedNumber(scanner, token, coerce) ?? options.null_value);
        if (given === undefined) return;
        const value = toDouble(given);
        if (!Number.isFinite(value))
          throw illegalArgument(`[scaled_float] supports only finite values, but got [${value}]`);
        sink.addNumber(name, round(value), 0);
      },
    };
    // Of all the types, OpenSearch leaves this one out of `_ignored`.
    return withMalformed(field, options, settings, false);
  },
});
