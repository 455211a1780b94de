import { illegalArgument } from '../../../common/errors.ts';
import { LONG_MAX, LONG_MIN } from '../../../common/long.ts';
import { isJsonObject, isJsonScalar, type Json, type JsonOutput, type JsonScalar } from '../../../json/value.ts';
import { DEFAULT_DATE_FORMAT } from '../../../time/date-format.ts';
import type { Comparison, RangeField, ValueContext } from '../field.ts';
import {
  BOOST,
  COERCE,
  COMMON_OPTIONS,
  flag,
  IGNORE_MALFORMED,
  text,
  type FieldType,
  type OptionValues,
} from '../options.ts';
import { ignoresMalformed, noteIgnored, unlessMalformed } from './ignore-malformed.ts';
import { networkKeys, spellAddress } from './ip-address.ts';
import { addresses, dates, floats, integers, type Domain, type DomainOptions } from './range-domains.ts';
import { scannedJson } from './scanned-json.ts';
import { coerces } from './scanned-number.ts';

const OPTIONS = {
  ...COMMON_OPTIONS,
  doc_values: flag(true),
  coerce: COERCE,
  ignore_malformed: IGNORE_MALFORMED,
  boost: BOOST,
};
const DATE_OPTIONS = { ...OPTIONS, format: text(DEFAULT_DATE_FORMAT), locale: text('') };
type RangeOptions = OptionValues<typeof OPTIONS> & Partial<OptionValues<typeof DATE_OPTIONS>>;

const STEPS: Readonly<Record<Comparison, bigint>> = { gt: 1n, gte: 0n, lte: 0n, lt: -1n };

export const integerRangeType = rangeType('integer_range', integers('an integer', -(2 ** 31), 2 ** 31 - 1));
export const longRangeType = rangeType('long_range', integers('a long', LONG_MIN, LONG_MAX));
export const floatRangeType = rangeType('float_range', floats(4));
export const doubleRangeType = rangeType('double_range', floats(8));
export const dateRangeType = { ...rangeType('date_range', dates), options: DATE_OPTIONS };
export const ipRangeType = rangeType('ip_range', addresses);

type End = readonly [comparison: Comparison, value: JsonScalar];

function rangeType(type: string, domainOf: (options: DomainOptions) => Domain): FieldType {
  return {
    options: OPTIONS,

    create(name, options: RangeOptions, settings): RangeField {
      const { format = DEFAULT_DATE_FORMAT, locale = '' } = options;
      const coerce = coerces(options, settings);
      const domain = domainOf({ coerce, format, locale });
      const isLenient = ignoresMalformed(options, settings);
      const digits = (domain.greatest - domain.least).toString(16).length;

      function keyOf(
        comparison: Comparison,
        value: JsonScalar | undefined,
        context: ValueContext,
        roundUp: boolean,
      ): string {
        const open = comparison.startsWith('g') ? domain.least : domain.greatest;
        const rank = value === undefined ? open : domain.rankOf(value, context, roundUp) + STEPS[comparison];
        if (rank < domain.least || rank > domain.greatest)
          throw illegalArgument(`No value is [${comparison}] [${value}]`);
        return (rank - domain.least).toString(16).padStart(digits, '0');
      }

      function endsOf(json: Json): End[] {
        if (type === 'ip_range' && typeof json === 'string') {
          const [first, last] = networkKeys(json).map(spellAddress);
          return [
            ['gte', first],
            ['lte', last],
          ];
        }
        if (!isJsonObject(json)) throw illegalArgument(`error parsing field [${name}], expected an object`);
        return Object.entries(json).flatMap(([key, value]): End[] => {
          if (!Object.hasOwn(STEPS, key))
            throw illegalArgument(`error parsing field [${name}], with unknown parameter [${key}]`);
          if (value === null) return [];
          const isText = typeof value === 'string' && type !== 'date_range' && type !== 'ip_range';
          if (isJsonScalar(value) && (coerce || !isText)) return [[key as Comparison, value]];
          throw illegalArgument(`error parsing field [${name}], [${key}] has a value of the wrong type`);
        });
      }

      /** The start of a range that `wasAccepted` may be `now`, and have passed its end. Then only the end is left. */
      function termOf(json: Json, wasAccepted = false): Buffer {
        const ends = endsOf(json);
        const context = { now: Date.now() };
        const [low, high] = (['gte', 'lte'] as const).map((side) => {
          const [comparison, value] = ends.findLast(([each]) => each[0] === side[0]) ?? [side];
          return keyOf(comparison, value, context, false);
        });
        if (low <= high) return Buffer.from(low + high);
        if (wasAccepted && ends.some(([, value]) => String(value).startsWith('now'))) return Buffer.from(high + high);
        throw illegalArgument('min value is greater than max value');
      }

      function show(json: Json, shownFormat: string | undefined): JsonOutput {
        termOf(json, !isLenient);
        if (typeof json === 'string') return json.replace(/^[^/]*/, (address) => showEnd(address, undefined) as string);
        return new Map(endsOf(json).map(([comparison, value]) => [comparison, showEnd(value, shownFormat)]));
      }

      const showEnd = (value: JsonScalar, shownFormat: string | undefined): JsonOutput =>
        domain.show(domain.rankOf(value, { now: Date.now() }, false), shownFormat);

      const numberOf = (key: string): number => (domain.numberOf ?? Number)(BigInt(`0x${key}`) + domain.least);

      return {
        family: 'range',
        name,
        type,
        searchable: options.index || options.doc_values,
        hasDocValues: options.doc_values,
        readsStructures: true,
        boost: options.boost,
        format,
        endsOf: (term) => [numberOf(term.slice(0, digits)), numberOf(term.slice(digits))],
        keyOf: (comparison, value, context) =>
          keyOf(comparison, value, context, comparison === 'gt' || comparison === 'lte'),
        show: (value, shownFormat) =>
          valuesIn(value).flatMap((json) => unlessMalformed(isLenient, () => [show(json, shownFormat)]) ?? []),

        index(scanner, token, sink) {
          for (const json of valuesIn(scannedJson(scanner, token))) {
            const term = unlessMalformed(isLenient, () => termOf(json, sink.isReplaying));
            if (term) sink.addKeyword(name, term, 0, term.length);
            else noteIgnored(name, sink);
          }
        },
      };
    },
  };
}

function valuesIn(json: Json): Json[] {
  if (Array.isArray(json)) return json.flatMap(valuesIn);
  return json === null ? [] : [json];
}
