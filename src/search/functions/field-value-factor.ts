import { illegalArgument } from '../../common/errors.ts';
import { Members } from '../../request/members.ts';
import { numberColumnField } from '../plan/value-plans.ts';
import { ofValues } from './document-values.ts';
import type { ScoreFunctionType } from './score-function.ts';

const MODIFIERS: Readonly<Record<string, (value: number) => number>> = {
  none: (value) => value,
  log: Math.log10,
  log1p: (value) => Math.log10(value + 1),
  log2p: (value) => Math.log10(value + 2),
  ln: Math.log,
  ln1p: Math.log1p,
  ln2p: (value) => Math.log1p(value + 1),
  square: (value) => value * value,
  sqrt: Math.sqrt,
  reciprocal: (value) => 1 / value,
};

interface Options {
  readonly field: string;
  readonly factor: number;
  readonly modifier: string;
  readonly missing: number | undefined;
}

export const fieldValueFactor: ScoreFunctionType<Options> = {
  parse(body, name) {
    const members = new Members(body, name);
    const field = members.string('field');
    const factor = Math.fround(members.double('factor') ?? 1);
    const modifier = members.choice('modifier', Object.keys(MODIFIERS)) ?? 'none';
    const missing = members.double('missing');
    members.finish();
    if (field === undefined) throw members.error("required field 'field' missing");
    return { field, factor, modifier, missing };
  },

  bind({ field, factor, modifier, missing }, context) {
    const mapped = numberColumnField(context, field);
    if (!mapped && missing === undefined)
      throw illegalArgument(`Unable to find a field mapper for field [${field}]. No 'missing' value defined.`);
    const modify = MODIFIERS[modifier];
    return ofValues(mapped?.name ?? field, context.job, (values, from, to) => {
      const value = from < to ? values[from] : missing;
      if (value === undefined) throw illegalArgument(`Missing value for field [${field}]`);
      const result = modify(value * factor);
      if (result >= 0) return result;
      throw illegalArgument(
        `field value function must not produce negative scores, but got [${result}] for [${value}]`,
      );
    });
  },
};
