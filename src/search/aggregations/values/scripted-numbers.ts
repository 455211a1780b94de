import { ApiError, illegalArgument } from '../../../common/errors.ts';
import { residualOf, type Long } from '../../../common/long.ts';
import { BigNumber } from '../../../script/library/big-numbers.ts';
import { DateTime } from '../../../script/library/time/date-time.ts';
import { numberOf, textOf, type Value } from '../../../script/values.ts';
import { ANY_NUMBERS } from './computed-reader.ts';
import { castToLong } from './long-cast.ts';
import type { Derivation } from './scripted-reader.ts';

type Conversion = Pick<Derivation, 'range' | 'take'>;

export const AS_DOUBLES: Conversion = {
  range: ANY_NUMBERS,
  take(result, values) {
    const number = Number(numberIn(result));
    // Keys are hashed by their bits, and NaNs differ in theirs.
    values.add(Number.isNaN(number) ? NaN : number);
  },
};

export const AS_LONGS: Conversion = {
  range: ANY_NUMBERS,
  take(result, values) {
    const number = numberIn(result);
    const long =
      typeof number === 'bigint' && Math.abs(Number(number)) <= 2 ** 64 ? number : castToLong(Number(number));
    const nearest = Number(long);
    values.add(nearest, Number.isSafeInteger(nearest) ? 0 : residualOf(long));
  },
};

export const AS_INSTANTS: Conversion = {
  range: { min: Number.MIN_SAFE_INTEGER, max: Number.MAX_SAFE_INTEGER, isIntegral: true },
  take(result, values) {
    const millis = Math.trunc(Number(numberIn(result))) || 0;
    if (!Number.isSafeInteger(millis))
      throw illegalArgument(`A script gave [${millis}] as a date, which is more than 2^53 milliseconds from 1970`);
    values.add(millis);
  },
};

function numberIn(result: NonNullable<Value>): Long {
  const number = typeof result === 'bigint' ? result : numberOf(result);
  if (number !== undefined) return number;
  if (typeof result === 'boolean') return Number(result);
  if (result instanceof DateTime && !result.kind.startsWith('Local')) return result.epochMillis;
  if (result instanceof BigNumber) return result.scale === 0 ? result.units : Number(result.toPlainString());
  throw new ApiError(
    'aggregation_execution_exception',
    `Unsupported script value [${textOf(result).slice(0, 256)}], expected a number, date, or boolean`,
  );
}
