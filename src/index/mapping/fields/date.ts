import { plus, residualOf, type Long } from '../../../common/long.ts';
import { Token } from '../../../json/scanner.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { toLongValue } from '../../../request/scalars.ts';
import { compileDateFormat, DEFAULT_DATE_FORMAT, type DateFormat } from '../../../time/date-format.ts';
import { parseDateMath } from '../../../time/date-math.ts';
import type { NumberField, ValueContext } from '../field.ts';
import { COLUMN_OPTIONS, defineFieldType, IGNORE_MALFORMED, text } from '../options.ts';
import { ignoringMalformed } from './ignore-malformed.ts';
import { scannedText } from './scanned-text.ts';

const WIDE_DIGITS = 16;

export const dateType = defineFieldType({
  options: {
    ...COLUMN_OPTIONS,
    format: text(DEFAULT_DATE_FORMAT),
    print_format: text(undefined),
    ignore_malformed: IGNORE_MALFORMED,
  },
  notSupported: ['locale', 'boost'],

  create(name, options): NumberField {
    const ownFormat = compileDateFormat(options.format);
    const printFormat = options.print_format ? compileDateFormat(options.print_format) : ownFormat;
    const nullMillis = options.null_value === undefined ? undefined : ownFormat.parse(String(options.null_value));

    function millisOf(value: JsonScalar, { now, format, zone }: ValueContext, roundUp: boolean): Long {
      const chosen = format ? compileDateFormat(format) : ownFormat;
      return wideMillis(String(value), chosen) ?? parseDateMath(String(value), { format: chosen, now, zone, roundUp });
    }

    const field: NumberField = {
      family: 'number',
      name,
      type: 'date',
      width: 'long',
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      valueOf: (value, context) => millisOf(value, context, false),

      bound(comparison, value, context) {
        if (comparison === 'gt') return plus(millisOf(value, context, true), 1);
        if (comparison === 'lt') return plus(millisOf(value, context, false), -1);
        return millisOf(value, context, comparison === 'lte');
      },

      formatter({ format, zone }) {
        const chosen = format ? compileDateFormat(format) : printFormat;
        return (millis) => chosen.format(millis, zone);
      },

      index(scanner, token, sink) {
        if (token !== Token.Null) {
          const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
          const wide =
            token === Token.Number && tokenEnd - tokenStart >= WIDE_DIGITS && wideMillis(scanner.text(), ownFormat);
          if (wide) sink.addNumber(name, Number(wide), residualOf(wide));
          else sink.addNumber(name, ownFormat.parseBytes(bytes, tokenStart, tokenEnd), 0);
        } else if (nullMillis !== undefined) {
          sink.addNumber(name, nullMillis, 0);
        }
      },
    };
    return options.ignore_malformed ? ignoringMalformed(field) : field;
  },
});

/** Milliseconds that a double cannot hold. The largest long is a common way to say "never". */
function wideMillis(text: string, format: DateFormat): Long | undefined {
  const isWide = text.length >= WIDE_DIGITS && /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
  return isWide && format.pattern.includes('epoch_millis') ? toLongValue(text) : undefined;
}
