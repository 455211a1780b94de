import { illegalArgument } from '../common/errors.ts';
import { parseBytes, parseDuration } from '../common/units.ts';
import type { Members } from '../request/members.ts';
import type { Step } from './step.ts';

export interface Condition {
  /** Such as `min_index_age 5d`. */
  readonly label: string;
  isMet(step: Step): Promise<boolean>;
}

interface Measure {
  readonly parse: (text: string, name: string) => number;
  /** Undefined if it has no value yet. */
  of(step: Step): number | undefined | Promise<number>;
}

const age = (since: (step: Step) => number | undefined): Measure => ({
  parse: parseDuration,
  of(step) {
    const start = since(step);
    return start === undefined ? undefined : Date.now() - start;
  },
});

const MEASURES = {
  min_index_age: age(({ record }) => record.createdAt),
  min_state_age: age(({ record }) => record.state?.startedAt),
  min_step_age: age(({ record }) => record.action.startedAt),
  min_rollover_age: age(({ record }) => record.rolledOverAt),
  min_doc_count: { parse: Number, of: async ({ indices, index }) => (await indices.sizeOf(index)).docs },
  min_size: { parse: parseBytes, of: async ({ indices, index }) => (await indices.sizeOf(index)).bytes },
  min_primary_shard_size: { parse: parseBytes, of: ({ indices, index }) => indices.largestPrimaryOf(index) },
} satisfies Record<string, Measure>;

export type ConditionName = keyof typeof MEASURES;
export const CONDITION_NAMES = Object.keys(MEASURES) as ConditionName[];

export function readConditions(members: Members, names: readonly ConditionName[]): Condition[] {
  return names.flatMap((name): Condition[] => {
    const text = members.string(name);
    if (text === undefined) return [];
    const measure: Measure = MEASURES[name];
    const least = measure.parse(text, name);
    if (!(least >= 0)) throw illegalArgument(`[${name}] must not be negative, and must be a number, but is [${text}]`);
    return [{ label: `${name} ${text}`, isMet: async (step) => ((await measure.of(step)) ?? -1) >= least }];
  });
}

/** Whether any is met, or there is none. */
export async function anyMet(conditions: readonly Condition[], step: Step): Promise<boolean> {
  for (const condition of conditions) if (await condition.isMet(step)) return true;
  return conditions.length === 0;
}

export function labelOf(conditions: readonly Condition[]): string {
  return conditions.map(({ label }) => label).join(' or ');
}
