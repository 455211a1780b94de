import { illegalArgument } from '../../../../common/errors.ts';
import { isJsonObject } from '../../../../json/value.ts';
import type { KeywordField } from '../../field.ts';
import { COMMON_OPTIONS, defineFieldType } from '../../options.ts';
import { checkTermLength, plainKeyword } from '../keyword.ts';
import { scannedJson } from '../scanned-json.ts';

export const SPARSE_VECTOR = 'sparse_vector';
const MAX_ENTRIES = 1024;

/** Weights by the names of their dimensions. */
export type SparseVector = ReadonlyMap<string, number>;

/** Only scripts read it. A document's vector is one term: its entries as a JSON array. */
export const sparseVectorType = defineFieldType({
  options: { store: COMMON_OPTIONS.store, meta: COMMON_OPTIONS.meta },
  notSupported: ['index_options'],

  create: (name): KeywordField => ({
    ...plainKeyword(name, SPARSE_VECTOR),
    searchable: false,
    hasDocValues: false,
    readsStructures: true,

    index(scanner, token, sink) {
      const json = scannedJson(scanner, token);
      if (json === null) return;
      const refuse = (problem: string): Error => illegalArgument(`The sparse vector for field [${name}] ${problem}`);
      if (!isJsonObject(json)) throw refuse('must be an object whose values are numbers');
      const entries = Object.entries(json).map(([key, weight]) => {
        const float = typeof weight === 'number' ? Math.fround(weight) : NaN;
        if (!Number.isFinite(float)) throw refuse(`has a value that is not a finite float under [${key}]`);
        return [key, Number(float.toPrecision(9))];
      });
      if (entries.length > MAX_ENTRIES) throw refuse(`has more than [${MAX_ENTRIES}] dimensions`);
      const term = Buffer.from(JSON.stringify(entries));
      checkTermLength(name, term.length);
      sink.addKeyword(name, term, 0, term.length);
    },
  }),
});

export function readSparseVector(term: string): SparseVector {
  return new Map((JSON.parse(term) as [string, number][]).map(([key, weight]) => [key, Math.fround(weight)]));
}
