import { Token } from '../../../json/scanner.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { compileDateFormat, DEFAULT_DATE_FORMAT } from '../../../time/date-format.ts';
import { parseDateMath } from '../../../time/date-math.ts';
import type { NumberField, ValueContext } from '../field.ts';
import { COLUMN_OPTIONS, defineFieldType, text } from '../options.ts';
import { scannedText } from './scanned-text.ts';

export const dateType = defineFieldType({
  options: { ...COLUMN_OPTIONS, format: text(DEFAULT_DATE_FORMAT) },
  notSupported: ['ignore_malformed', 'locale', 'print_format', 'copy_to', 'boost'],

  create(name, options): NumberField {
    const ownFormat = compileDateFormat(options.format);
    const nullMillis = options.null_value === undefined ? undefined : ownFormat.parse(String(options.null_value));

    function millisOf(value: JsonScalar, { now, format, zone }: ValueContext, roundUp: boolean): number {
      return parseDateMath(String(value), {
        format: format ? compileDateFormat(format) : ownFormat,
        now,
        zone,
        roundUp,
      });
    }

    return {
      family: 'number',
      name,
      type: 'date',
      width: 'long',
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      valueOf: (value, context) => millisOf(value, context, false),

      bound(comparison, value, context) {
        if (comparison === 'gt') return millisOf(value, context, true) + 1;
        if (comparison === 'lt') return millisOf(value, context, false) - 1;
        return millisOf(value, context, comparison === 'lte');
      },

      formatter({ format, zone }) {
        const chosen = format ? compileDateFormat(format) : ownFormat;
        return (millis) => chosen.format(millis, zone);
      },

      index(scanner, token, sink) {
        if (token !== Token.Null) {
          const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
          sink.addNumber(name, ownFormat.parseBytes(bytes, tokenStart, tokenEnd), 0);
        } else if (nullMillis !== undefined) {
          sink.addNumber(name, nullMillis, 0);
        }
      },
    };
  },
});
