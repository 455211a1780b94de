import { illegalArgument } from '../../../../common/errors.ts';
import { residualOf } from '../../../../common/long.ts';
import type { Cell } from '../../../../index/mapping/fields/doc-values.ts';
import type { JsonScalar } from '../../../../json/value.ts';
import { toDouble, truncate } from '../../../../request/scalars.ts';
import { DictionaryTerms } from '../../values/segment-terms.ts';
import { keysOfSource } from '../keys-of-source.ts';
import { KeywordKeys } from '../keyword-keys.ts';
import type { NumberKeys } from '../number-keys.ts';
import type { SourceKeys, SourceType } from './source-type.ts';

export const termsSource: SourceType<undefined> = {
  parse: () => undefined,

  create(_, source, after, scope) {
    const keys = keysOfSource(source, scope);
    return keys instanceof KeywordKeys ? keywords(keys, after) : numbers(keys, after);
  },
};

function keywords(keys: KeywordKeys, after: JsonScalar | undefined): SourceKeys {
  if (after !== undefined && typeof after !== 'string') {
    const found = typeof after === 'boolean' ? 'Boolean' : Number.isInteger(Number(after)) ? 'Integer' : 'Double';
    throw illegalArgument(`invalid value, expected string, got ${found}`);
  }
  const last = after === undefined ? undefined : keys.source.termOf(after);
  return {
    merged: keys,
    json: (key) => keys.json(key),

    *open(scope) {
      const own = yield* keys.open(scope);
      const { terms } = own;
      if (terms instanceof DictionaryTerms) {
        // Only a constant has a stand-in here, and that is the segment's one term.
        const { standIn, standInId = 0 } = terms;
        const placeOf = (term: Buffer): number =>
          standIn ? standInId + term.compare(standIn) / 2 : terms.placeOf(term);
        return { ...own, after: last && [yield* scope.job.once(() => placeOf(last)), 0] };
      }
      const { table } = terms;
      return { ...own, after: last && [table.intern(last, 0, last.length), 0], compare: (a, b) => table.compare(a, b) };
    },
  };
}

/** Dates are given in milliseconds. */
function numbers(keys: NumberKeys, after: JsonScalar | undefined): SourceKeys {
  const { source } = keys;
  const parse = (value: JsonScalar): Cell => {
    if (source.isBoolean) return [source.parse(value), 0];
    if (source.isFloating) return [toDouble(value), 0];
    const { whole } = truncate(value);
    return [Number(whole), residualOf(whole)];
  };
  const last = after === undefined ? undefined : parse(after);
  return {
    json: (key, residual) => (source.isBoolean ? keys.json(key, residual) : keys.number(key, residual)),

    *open(scope) {
      return { ...(yield* keys.open(scope)), after: last };
    },
  };
}
