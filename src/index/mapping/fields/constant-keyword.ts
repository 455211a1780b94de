import { illegalArgument } from '../../../common/errors.ts';
import { Token } from '../../../json/scanner.ts';
import type { KeywordField } from '../field.ts';
import { COMMON_OPTIONS, defineFieldType, text } from '../options.ts';
import { keywordField, plainKeyword } from './keyword.ts';

export const constantKeywordType = defineFieldType({
  options: { meta: COMMON_OPTIONS.meta, value: text(undefined) },

  create(name, { value }, settings): KeywordField {
    // Log shippers' templates leave the value to the documents.
    if (value === undefined) return keywordField(name, 'constant_keyword', {}, settings);
    return {
      ...plainKeyword(name, 'constant_keyword'),
      constant: value,
      index(scanner, token) {
        if (token === Token.Null || scanner.text() !== value)
          throw illegalArgument(`constant keyword field [${name}] must have a value of [${value}]`);
      },
    };
  },
});
