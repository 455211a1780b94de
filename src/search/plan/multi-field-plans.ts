import { ApiError } from '../../common/errors.ts';
import type { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import { bestOfPlan } from './compound-plans.ts';
import { crossFieldDrafts } from './cross-field-plans.ts';
import { finishDraft, type Draft } from './draft.ts';
import type { FieldBoosts } from './field-boosts.ts';
import type { PlanContext } from './plan.ts';
import { textDraft } from './text-plans.ts';
import type { TextSearch } from './text-search.ts';

/** How a text is searched for in several fields. */
export interface FieldCombination {
  readonly kind: TextSearch['kind'];
  readonly tieBreaker: number;
  readonly isCrossFields?: boolean;
}

const TYPES = new Map<string, FieldCombination>([
  ['best_fields', { kind: 'terms', tieBreaker: 0 }],
  ['most_fields', { kind: 'terms', tieBreaker: 1 }],
  ['cross_fields', { kind: 'terms', tieBreaker: 0, isCrossFields: true }],
  ['phrase', { kind: 'phrase', tieBreaker: 0 }],
  ['phrase_prefix', { kind: 'phrase_prefix', tieBreaker: 0 }],
  ['bool_prefix', { kind: 'bool_prefix', tieBreaker: 1 }],
]);

export function readFieldCombination(members: Members): FieldCombination {
  const name = members.string('type') ?? 'best_fields';
  const type = TYPES.get(name);
  if (!type) throw new ApiError('parse_exception', `failed to parse [${members.owner}] query type [${name}]`);
  const tieBreaker = members.double('tie_breaker') ?? type.tieBreaker;
  if (!(tieBreaker >= 0 && tieBreaker <= 1)) throw members.error('tie_breaker must be in [0, 1]');
  return { ...type, tieBreaker };
}

/** A draft for each field, or group of fields; undefined for one in which the text has no terms. */
export function* fieldDrafts(
  context: PlanContext,
  fields: FieldBoosts,
  search: TextSearch,
  { tieBreaker, isCrossFields }: FieldCombination,
  weight: number,
): Task<(Draft | undefined)[]> {
  context.addClauses(fields.size - 1);
  if (isCrossFields) return yield* crossFieldDrafts(context, fields, search, tieBreaker, weight);
  const drafts: (Draft | undefined)[] = [];
  for (const [name, boost] of fields) drafts.push(yield* textDraft(context, name, search, Math.fround(weight * boost)));
  return drafts;
}

/** The clauses of a lone field stay open. */
export function bestOfDrafts(drafts: readonly (Draft | undefined)[], tieBreaker: number): Draft | undefined {
  const present = drafts.filter((draft) => draft !== undefined);
  return present.length <= 1
    ? present[0]
    : bestOfPlan(
        present.map((draft) => finishDraft(draft)),
        tieBreaker,
      );
}

/** In OpenSearch a boost wraps a field's clauses, and so hides them from the query around them. */
export function hasBoost(fields: FieldBoosts): boolean {
  return [...fields.values()].some((boost) => boost !== 1);
}
