import { mixBits } from '../../codec/hash.ts';
import { illegalArgument } from '../../common/errors.ts';
import { toLong } from '../../common/long.ts';
import type { Field } from '../../index/mapping/field.ts';
import { javaDouble } from '../../json/java-number.ts';
import { Members } from '../../request/members.ts';
import { javaLongHash, javaStringHash } from '../../script/java/hashes.ts';
import { ColumnCursor } from '../../segment/column.ts';
import { ID_FIELD } from '../../segment/format.ts';
import { NO_MATCH } from '../match/matcher.ts';
import type { PlanContext } from '../plan/plan.ts';
import { fractionOf, murmur3, saltedSeed } from './hashes.ts';
import type { Evaluate, ScoreFunctionType } from './score-function.ts';

interface Options {
  readonly seed: number | undefined;
  readonly field: string | undefined;
}

/** With a seed, a value scores as it does in the first shard of an OpenSearch index of the same name. */
export const randomScore: ScoreFunctionType<Options> = {
  parse(body, name) {
    const members = new Members(body, name);
    const [seed, field] = [members.scalar('seed'), members.string('field')];
    members.finish();
    if (seed === undefined) return { seed, field };
    if (typeof seed === 'string') return { seed: javaStringHash(seed), field };
    if (typeof seed !== 'bigint' && !Number.isInteger(seed)) throw members.error('seed must be an integer or a string');
    return { seed: seed === (Number(seed) | 0) ? seed : javaLongHash(BigInt(seed)), field };
  },

  bind({ seed, field: name = ID_FIELD }, context) {
    const salted = saltedSeed(seed ?? context.now, context.index.name);
    if (seed === undefined) {
      return (segment, { docs, count }, results) => {
        const own = salted ^ javaStringHash(segment.entry.file.name);
        for (let i = 0; i < count; i++)
          if (results[i] !== NO_MATCH) results[i] = fractionOf(mixBits(mixBits(docs[i]) ^ own));
      };
    }
    const field = context.index.schema.field(name);
    if (!field?.hasDocValues || field.family === 'vector')
      throw illegalArgument(`Field [${name}] has no doc values, and cannot be a source of random numbers`);
    return hashOfValues(field, salted, context);
  },
};

/** Hashes the text of each document's first value. */
function hashOfValues(field: Field, seed: number, { job }: PlanContext): Evaluate {
  const cursor = new ColumnCursor(job);
  const isDecimal = field.family === 'number' && (field.width === 'float' || field.width === 'double');
  return (segment, { docs, count }, results) => {
    const { column, terms } = segment.fields.get(field.name) ?? {};
    for (let row = 0; row < count; row++) if (results[row] !== NO_MATCH) results[row] = fractionOf(seed);
    if (!column) return;
    const { values, residuals, rows, count: valueCount } = cursor.read(column, docs, count);
    for (let i = 0; i < valueCount; i++) {
      const row = rows ? rows[i] : i;
      if (results[row] === NO_MATCH || rows?.[i - 1] === row) continue;
      const text =
        terms?.textOf(values[i]) ??
        (isDecimal ? javaDouble(values[i]) : String(toLong(values[i], residuals?.[i] ?? 0)));
      results[row] = fractionOf(murmur3(Buffer.from(text), seed));
    }
  };
}
