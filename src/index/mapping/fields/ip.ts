import { Token } from '../../../json/scanner.ts';
import { isJsonScalar } from '../../../json/value.ts';
import type { KeywordField } from '../field.ts';
import { COLUMN_OPTIONS, defineFieldType, IGNORE_MALFORMED } from '../options.ts';
import { withMalformed } from './ignore-malformed.ts';
import { ADDRESS_DIGITS, addressKey, networkKeys, readIpv4Key, spellAddress } from './ip-address.ts';
import { plainKeyword } from './keyword.ts';

export const ipType = defineFieldType({
  options: { ...COLUMN_OPTIONS, ignore_malformed: IGNORE_MALFORMED },

  create(name, options, settings) {
    const termOf: KeywordField['termOf'] = (value) => Buffer.from(addressKey(String(value)));
    const nullTerm = options.null_value === undefined ? undefined : termOf(options.null_value);
    const field: KeywordField = {
      ...plainKeyword(name, 'ip'),
      searchable: options.index || options.doc_values,
      hasDocValues: options.doc_values,
      termOf,
      spell: spellAddress,

      show(value) {
        const given = value ?? options.null_value;
        return isJsonScalar(given) ? [spellAddress(addressKey(String(given)))] : [];
      },

      spanOf(value) {
        if (!String(value).includes('/')) return undefined;
        const [first, last] = networkKeys(String(value));
        return [Buffer.from(first), Buffer.from(last)];
      },

      index(scanner, token, sink) {
        const term =
          token === Token.Null
            ? nullTerm
            : (readIpv4Key(scanner.bytes, scanner.tokenStart, scanner.tokenEnd) ?? termOf(scanner.text()));
        if (term) sink.addKeyword(name, term, 0, ADDRESS_DIGITS);
      },
    };
    return withMalformed(field, options, settings);
  },
});
