import { ApiError } from '../../../common/errors.ts';
import type { NumberField } from '../field.ts';

/** A keyword field that holds, for each document, the names of the fields of which a value was malformed. */
export const IGNORED_FIELD = '_ignored';

/** The same field, but it leaves out a value that it cannot read, and notes its own name in `_ignored` if `isNoted`. */
export function ignoringMalformed(field: NumberField, isNoted = true): NumberField {
  const term = Buffer.from(field.name);
  return {
    ...field,
    skipsObjects: true,
    index(scanner, token, sink) {
      try {
        field.index(scanner, token, sink);
      } catch (error) {
        if (!(error instanceof ApiError) || error.status !== 400) throw error;
        if (isNoted) sink.addKeyword(IGNORED_FIELD, term, 0, term.length);
      }
    },
  };
}
