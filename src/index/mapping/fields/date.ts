import { illegalArgument } from '../../../common/errors.ts';
import { LONG_MAX, plus, residualOf, type Long } from '../../../common/long.ts';
import { Token } from '../../../json/scanner.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { toLongValue } from '../../../request/scalars.ts';
import { compileDateFormat, DEFAULT_DATE_FORMAT, type DateFormat } from '../../../time/date-format.ts';
import { nanosOfDateMath, parseDateMath } from '../../../time/date-math.ts';
import type { DocumentSink, NumberField, ValueContext } from '../field.ts';
import { BOOST, COLUMN_OPTIONS, defineFieldType, IGNORE_MALFORMED, text, type FieldType } from '../options.ts';
import { cellOf, valueOfCell } from './doc-values.ts';
import { withMalformed } from './ignore-malformed.ts';
import { scannedText } from './scanned-text.ts';

const WIDE_DIGITS = 16;
export const NANOS = { hasNanos: true, width: 'long' } as const;
const [LAST_MILLI, ITS_LAST_NANO] = cellOf(NANOS, LONG_MAX);

const OPTIONS = {
  ...COLUMN_OPTIONS,
  format: text(DEFAULT_DATE_FORMAT),
  print_format: text(undefined),
  locale: text(''),
  ignore_malformed: IGNORE_MALFORMED,
  boost: BOOST,
};

export const dateType = instantType('date', false);
export const dateNanosType = instantType('date_nanos', true);

function instantType(type: string, hasNanos: boolean): FieldType<typeof OPTIONS> {
  return defineFieldType({
    options: OPTIONS,

    create(name, options, settings): NumberField {
      const compile = (pattern: string): DateFormat => compileDateFormat(pattern, options.locale);
      const ownFormat = compile(options.format);
      const printFormat = options.print_format ? compile(options.print_format) : ownFormat;
      const nullDate = options.null_value === undefined ? undefined : Buffer.from(String(options.null_value));
      if (nullDate) add(nullDate, 0, nullDate.length, undefined);

      function instantOf(value: JsonScalar, { now, format, zone }: ValueContext, roundUp: boolean): Long {
        const [spelt, math] = [String(value), { format: format ? compile(format) : ownFormat, now, zone, roundUp }];
        if (!hasNanos) return wideMillis(spelt, math.format) ?? parseDateMath(spelt, math);
        const [millis, nanos] = [parseDateMath(spelt, math), nanosOfDateMath(spelt, math)];
        checkFitsNanos(millis, nanos);
        return valueOfCell(NANOS, millis, nanos);
      }

      function add(bytes: Buffer, start: number, end: number, sink: DocumentSink | undefined): void {
        const millis = ownFormat.parseBytes(bytes, start, end);
        const nanos = hasNanos ? ownFormat.parseNanos(bytes, start, end, false) : 0;
        if (hasNanos) checkFitsNanos(millis, nanos);
        sink?.addNumber(name, millis, nanos);
      }

      const field: NumberField = {
        family: 'number',
        name,
        type,
        width: 'long',
        isDate: true,
        hasNanos,
        searchable: options.index || options.doc_values,
        hasDocValues: options.doc_values,
        boost: options.boost,
        valueOf: (value, context) => instantOf(value, context, false),

        bound(comparison, value, context) {
          if (comparison === 'gt') return plus(instantOf(value, context, true), 1);
          if (comparison === 'lt') return plus(instantOf(value, context, false), -1);
          return instantOf(value, context, comparison === 'lte');
        },

        formatter({ format, zone }) {
          const chosen = format ? compile(format) : printFormat;
          return (millis, nanos) => chosen.format(millis, zone, hasNanos ? nanos : 0);
        },

        index(scanner, token, sink) {
          if (token !== Token.Null) {
            const { bytes, tokenStart, tokenEnd } = scannedText(scanner);
            const mayBeWide = token === Token.Number && tokenEnd - tokenStart >= WIDE_DIGITS && !hasNanos;
            const wide = mayBeWide && wideMillis(scanner.text(), ownFormat);
            if (wide) sink.addNumber(name, Number(wide), residualOf(wide));
            else add(bytes, tokenStart, tokenEnd, sink);
          } else if (nullDate) {
            add(nullDate, 0, nullDate.length, sink);
          }
        },
      };
      return withMalformed(field, options, settings);
    },
  });
}

export function checkFitsNanos(millis: number, nanos: number): void {
  if (millis >= 0 && (millis < LAST_MILLI || (millis === LAST_MILLI && nanos <= ITS_LAST_NANO))) return;
  const date = compileDateFormat(DEFAULT_DATE_FORMAT).format(millis).replace('.000', '');
  const side = millis < 0 ? 'before the epoch in 1970' : 'after 2262-04-11T23:47:16.854775807';
  throw illegalArgument(`date[${date}] is ${side} and cannot be stored in nanosecond resolution`);
}

/** Milliseconds that a double cannot hold. The largest long is a common way to say "never". */
export function wideMillis(text: string, format: DateFormat): Long | undefined {
  const isWide = text.length >= WIDE_DIGITS && /^-?\d+$/.test(text) && !Number.isSafeInteger(Number(text));
  return isWide && format.pattern.includes('epoch_millis') ? toLongValue(text) : undefined;
}
