import { illegalArgument } from '../../common/errors.ts';
import type { VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import type { Task } from '../../runtime/job.ts';
import { scanWindows } from '../collect/scan.ts';
import { DocSet } from '../match/doc-set-matchers.ts';
import { NO_FLOOR } from '../match/matcher.ts';
import { joinToParents, nestedObjectsPlan } from '../nested/nested-objects.ts';
import { boolPlan } from '../plan/compound-plans.ts';
import type { BoostedField } from '../plan/field-boosts.ts';
import { resolveMinimumShouldMatch } from '../plan/minimum-should-match.ts';
import type { Plan, PlanContext, Query } from '../plan/plan.ts';
import { fieldIn } from '../plan/value-plans.ts';
import type { BoolQuery } from '../queries/bool.ts';
import type { NearestQuery } from './nearest-query.ts';

/** The documents, or the nested objects, whose vectors a query may find. Undefined if that is all. */
export function* planVectorFilter(
  query: NearestQuery,
  field: VectorField,
  context: PlanContext,
): Task<Plan | undefined> {
  const { index, indexFilters } = context;
  const own = query.filter && (field.labels ? withLabels(query.filter, field, context) : query.filter);
  const ofAlias = query.takesAliasFilter ? indexFilters?.get(index.name) : undefined;
  const required: Plan[] = [];
  for (const filter of [own, ofAlias]) if (filter) required.push(yield* planAtLevels(filter, context));
  return required.length > 1 ? boolPlan({ required }) : required.at(0);
}

/** Gives the vector's sub-fields their full names. Other names must be mapped. */
function withLabels<Node>(node: Node, field: VectorField, context: PlanContext): Node {
  if (Array.isArray(node)) return node.map((each: unknown) => withLabels(each, field, context)) as Node;
  if (!isQuery(node)) return node;
  const members = Object.entries(node).map(([key, value]: [string, unknown]) => {
    if (key !== 'field' || typeof value !== 'string') return [key, withLabels(value, field, context)];
    const name = field.labels?.get(value)?.name ?? value;
    if (fieldIn(context.index, name) ?? context.index.schema.hasObject(name)) return [key, name];
    const known = [...(field.labels?.keys() ?? [])].join(', ');
    throw illegalArgument(
      `The filter names [${value}], which is neither a field nor a sub-field of [${field.name}]: [${known}]`,
    );
  });
  return Object.fromEntries(members) as Node;
}

/** Each clause of a filter on nested objects is tested on them, or on the ancestors whose fields it names. */
function* planAtLevels(filter: Query, context: PlanContext): Task<Plan> {
  const { nestedPath, index } = context;
  if (nestedPath === undefined) return yield* context.plan(filter, 0);
  const paths = index.schema.nestingOf(nestedPath);
  const depthOf = (name: string): number => paths.filter((path) => name.startsWith(`${path}.`)).length;
  const depths = new Set(namesIn(filter).map(depthOf));
  if (depths.size > 1 && filter.type === 'bool') return yield* planMixed(filter as BoolQuery, context);
  const depth = Math.max(0, ...depths);
  if (depth === paths.length) return yield* context.plan(filter, 0);
  const objects = yield* nestedObjectsPlan(context, nestedPath, undefined, 0);
  context.nestedPath = paths[depth - 1];
  try {
    return objectsIn(yield* context.plan(filter, 0), objects, paths.length - depth, context);
  } finally {
    context.nestedPath = nestedPath;
  }
}

function* planMixed(
  { must, filter, should, mustNot, minimumShouldMatch }: BoolQuery,
  context: PlanContext,
): Task<Plan> {
  const groups: Plan[][] = [];
  for (const clauses of [[...must, ...filter], should, mustNot]) {
    groups.push([]);
    for (const clause of clauses) groups[groups.length - 1].push(yield* planAtLevels(clause, context));
  }
  const [required, optional, excluded] = groups;
  if (required.length + optional.length === 0) required.push(yield* context.plan({ type: 'match_all', boost: 1 }, 0));
  return boolPlan({
    required,
    optional,
    excluded,
    minimumMatches: resolveMinimumShouldMatch(minimumShouldMatch, should.length),
  });
}

/** The objects whose ancestor `levels` up matches. */
function objectsIn(ancestors: Plan, objects: Plan, levels: number, { job }: PlanContext): Plan {
  return {
    *matcher(segment) {
      const matcher = yield* ancestors.matcher(segment);
      if (!matcher) return undefined;
      const [matching, found] = [0, 1].map(() => new DocSet(segment.docCount, 0, job));
      yield* scanWindows(job, segment, matcher, {
        floorFor: () => NO_FLOOR,
        visit: ({ docs, count }) => matching.add(docs, count),
      });
      const { docs, parents } = yield* joinToParents(job, segment, yield* objects.matcher(segment), levels);
      const kept = docs.filter((_, i) => matching.words[parents[i] >> 5] & (1 << parents[i]));
      found.add(kept, kept.length);
      return found;
    },
  };
}

/** The fields that a query names. A `nested` query counts as naming its own path, which lies one level further out. */
function namesIn(node: unknown): string[] {
  if (Array.isArray(node)) return node.flatMap(namesIn);
  if (!isQuery(node)) return [];
  const { path, field, fields } = node as { path?: string; field?: unknown; fields?: readonly BoostedField[] };
  if (node.type === 'nested') return [path ?? ''];
  if (typeof field === 'string') return [field];
  if (fields) return fields.map(([pattern]) => pattern);
  return node.type === 'ids' ? [''] : Object.values(node).flatMap(namesIn);
}

function isQuery(node: unknown): node is Query {
  return typeof node === 'object' && node !== null && 'type' in node && 'boost' in node;
}
