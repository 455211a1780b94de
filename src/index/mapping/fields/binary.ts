import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { KeywordField } from '../field.ts';
import { COMMON_OPTIONS, defineFieldType, flag } from '../options.ts';
import { checkTermLength, plainKeyword } from './keyword.ts';

const { store, meta, copy_to } = COMMON_OPTIONS;

/** Bytes in Base64. With doc values, each value is a term in hexadecimal. Without, an empty term shows that it exists. */
export const binaryType = defineFieldType({
  options: { store, meta, copy_to, doc_values: flag(false) },

  create(name, options): KeywordField {
    const termOf: KeywordField['termOf'] = (value) => Buffer.from(decode(String(value)).toString('hex'));
    return {
      ...plainKeyword(name, 'binary'),
      searchable: false,
      hasDocValues: options.doc_values,
      termOf,
      spell: (term) => Buffer.from(term, 'hex').toString('base64').replace(/=+$/, ''),
      show: (value) => (typeof value === 'string' ? [value] : []),

      index(scanner, token, sink) {
        if (token === Token.Null || !(options.doc_values || options.store)) return;
        if (token !== Token.String) throw illegalArgument('a binary value must be a string');
        const term = termOf(scanner.text());
        const length = options.doc_values ? term.length : 0;
        checkTermLength(name, length);
        sink.addKeyword(name, term, 0, length);
      },
    };
  },
});

function decode(text: string): Buffer {
  const digits = text.replace(/\s+/g, '');
  if (digits.length % 4 === 0 && /^[A-Za-z0-9+/]*={0,2}$/.test(digits)) return Buffer.from(digits, 'base64');
  throw illegalArgument('Failed to decode the value as base64');
}
