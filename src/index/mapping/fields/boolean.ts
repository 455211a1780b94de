import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { toBoolean } from '../../../request/scalars.ts';
import type { NumberField } from '../field.ts';
import { BOOST, COLUMN_OPTIONS, defineFieldType } from '../options.ts';
import { plainKeyword } from './keyword.ts';
import { similarityOf } from './similarity.ts';

const TERMS = [Buffer.from('F'), Buffer.from('T')];

/** Stored as 0 or 1 for sorting and aggregating, and as a term too, since matches are scored by their rarity. */
export const booleanType = defineFieldType({
  options: { ...COLUMN_OPTIONS, boost: BOOST },

  create(name, options, settings): NumberField {
    // No mapped field can have two dots in a row.
    const termsName = `${name}..terms`;
    const nullBit = options.null_value === undefined ? undefined : Number(toBoolean(options.null_value));
    return {
      family: 'number',
      name,
      type: 'boolean',
      width: 'int',
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      boost: options.boost,
      scoredAs: {
        ...plainKeyword(termsName, 'boolean'),
        similarity: options.index ? similarityOf(name, undefined, settings) : undefined,
        termOf: (value) => TERMS[bitOf(value)],
      },
      valueOf: (value) => (value === 0 || value === 1 ? value : bitOf(value)),
      bound: (comparison, value) => bitOf(value) + (comparison === 'gt' ? 1 : comparison === 'lt' ? -1 : 0),
      formatter: () => (value) => String(value !== 0),

      index(scanner, token, sink) {
        let bit: number | undefined = Number(token === Token.True);
        if (token === Token.Null) bit = nullBit;
        else if (token === Token.String || token === Token.Number) bit = Number(toBoolean(scanner.text() || false));
        if (bit === undefined) return;
        sink.addNumber(name, bit, 0);
        sink.addKeyword(termsName, TERMS[bit], 0, 1);
      },
    };
  },
});

function bitOf(value: JsonScalar): number {
  if (String(value) === 'true' || String(value) === 'false') return Number(String(value) === 'true');
  throw illegalArgument(`Can't parse boolean value [${value}], expected [true] or [false]`);
}
