import { illegalArgument } from '../../../common/errors.ts';
import { LONG_MAX, LONG_MIN, type Long } from '../../../common/long.ts';
import { jsonDouble, jsonFloat } from '../../../json/java-number.ts';
import type { JsonOutput, JsonScalar } from '../../../json/value.ts';
import { toDouble, truncate } from '../../../request/scalars.ts';
import { compileDateFormat } from '../../../time/date-format.ts';
import { parseDateMath } from '../../../time/date-math.ts';
import type { ValueContext } from '../field.ts';
import { wideMillis } from './date.ts';
import { addressKey, keyOfBits, spellAddress } from './ip-address.ts';

/** The values that a range's ends can have, numbered in their order. */
export interface Domain {
  readonly least: bigint;
  readonly greatest: bigint;
  rankOf(value: JsonScalar, context: ValueContext, roundUp: boolean): bigint;
  show(rank: bigint, format: string | undefined): JsonOutput;
  /** For those whose values are not their own ranks. */
  readonly numberOf?: (rank: bigint) => number;
}

export interface DomainOptions {
  readonly coerce: boolean;
  readonly format: string;
  readonly locale: string;
}

export function integers(type: string, least: Long, greatest: Long): (options: DomainOptions) => Domain {
  return ({ coerce }) => ({
    least: BigInt(least),
    greatest: BigInt(greatest),
    rankOf(value) {
      const { whole, fraction } = truncate(value);
      if (whole < least || whole > greatest) throw illegalArgument(`Value [${value}] is out of range for ${type}`);
      if (fraction !== 0 && !coerce) throw illegalArgument(`Value [${value}] has a decimal part`);
      return BigInt(whole);
    },
    show: (rank) => rank,
  });
}

/** The bits of a positive floating-point number ascend with it. */
export function floats(bytes: 4 | 8): () => Domain {
  const view = new DataView(new ArrayBuffer(8));
  function rank(value: number): bigint {
    if (value < 0) return -rank(-value);
    if (bytes === 4) view.setFloat32(0, value + 0);
    else view.setFloat64(0, value + 0);
    return bytes === 4 ? BigInt(view.getUint32(0)) : view.getBigUint64(0);
  }
  function numberOf(ranked: bigint): number {
    const sign = ranked < 0n ? -1 : 1;
    view.setBigUint64(0, ranked * BigInt(sign));
    return sign * (bytes === 4 ? view.getFloat32(4) : view.getFloat64(0));
  }
  return () => ({
    least: rank(-Infinity),
    greatest: rank(Infinity),
    rankOf(value) {
      const number = bytes === 4 ? Math.fround(toDouble(value)) : toDouble(value);
      if (Number.isFinite(number)) return rank(number);
      throw illegalArgument(`a range supports only finite values, but got [${number}]`);
    },
    numberOf,
    show: (ranked) => (bytes === 4 ? jsonFloat : jsonDouble)(numberOf(ranked)),
  });
}

export function dates({ format: ownFormat, locale }: DomainOptions): Domain {
  compileDateFormat(ownFormat, locale);
  return {
    least: LONG_MIN,
    greatest: LONG_MAX,
    rankOf(value, { now, format = ownFormat, zone }, roundUp) {
      const [text, chosen] = [String(value), compileDateFormat(format, locale)];
      return BigInt(wideMillis(text, chosen) ?? parseDateMath(text, { format: chosen, now, zone, roundUp }));
    },
    show: (rank, format = ownFormat) => compileDateFormat(format, locale).format(Number(rank)),
  };
}

export function addresses(): Domain {
  return {
    least: 0n,
    greatest: 2n ** 128n - 1n,
    rankOf: (value) => BigInt(`0x${addressKey(String(value))}`),
    show: (rank) => spellAddress(keyOfBits(rank)),
  };
}
