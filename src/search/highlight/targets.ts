import { illegalArgument } from '../../common/errors.ts';
import type { Task } from '../../runtime/job.ts';
import type { FetchContext } from '../fetch/hit-part.ts';
import { mappedNames } from '../fields/mapped-names.ts';
import { hasWords, type WordField } from '../fields/word-fields.ts';
import { boolPlan } from '../plan/compound-plans.ts';
import { Outline } from '../plan/outline.ts';
import type { Plan, Query } from '../plan/plan.ts';
import { Planner } from '../queries/planner.ts';
import { Clauses } from './clauses.ts';
import { fastVectorHighlighter } from './fast-vector.ts';
import type { Highlighter, Layer, Target } from './highlighter.ts';
import type { HighlightOptions } from './options.ts';
import { plainHighlighter } from './plain.ts';
import { unifiedHighlighter } from './unified.ts';

const HIGHLIGHTERS = new Map<string, Highlighter>([
  ['unified', unifiedHighlighter],
  ['plain', plainHighlighter],
  ['fvh', fastVectorHighlighter],
]);

/** What one query searches for in a field, or in any. */
type ClausesOf = (field: string | undefined) => Clauses;

/** The fields that can have a highlight. One that several patterns name follows the last of them. */
export function* targetsOf(wanted: readonly HighlightOptions[], context: FetchContext): Task<Target[]> {
  const { schema } = context.index;
  // A pattern passes over the fields that another brings along, such as its shingles.
  const { fields: mapped } = mappedNames(schema);
  const byQuery = new Map<Query, ClausesOf>();
  const targets = new Map<string, Target>();
  for (const options of wanted) {
    const { pattern, type, query = context.query } = options;
    const isPattern = pattern.includes('*');
    for (const name of isPattern ? schema.namesMatching(pattern).filter((each) => mapped.has(each)) : [pattern]) {
      const field = schema.field(name);
      if (!field || !hasWords(field)) continue;
      const highlighter = HIGHLIGHTERS.get(type);
      if (!highlighter) throw illegalArgument(`unknown highlighter type [${type}] for the field [${name}]`);
      if (type === 'fvh' && !(field.family === 'text' && field.termVector.includes('positions_offsets'))) {
        if (isPattern) continue;
        throw illegalArgument(
          `the field [${name}] should be indexed with term vector with position offsets to be used with fast vector highlighter`,
        );
      }
      const clausesOf = byQuery.get(query) ?? (yield* observe(query, context));
      byQuery.set(query, clausesOf);
      const layerOf = (own: WordField): Layer => ({
        field: own,
        clauses: clausesOf(options.requiresFieldMatch ? own.name : undefined),
      });
      const matched = options.matchedFields.flatMap((other) => schema.field(other) ?? []).filter(hasWords);
      targets.set(name, { ...layerOf(field), name, options, highlighter, matched: [...new Set(matched)].map(layerOf) });
      if (context.job.sliceIsOver()) yield;
    }
  }
  return [...targets.values()].filter(
    (target) => target.options.noMatchSize > 0 || [target, ...target.matched].some(({ clauses }) => clauses.count > 0),
  );
}

/** Planning a search for vectors is the search itself, and finds no words. */
class WordsOutline extends Outline {
  override *node(query: Query, weight: number, planning: Task<Plan>): Task<Plan> {
    const isOfVectors = query.type === 'vector' || query.type === 'knn';
    return isOfVectors ? boolPlan({}) : yield* super.node(query, weight, planning);
  }
}

function* observe(query: Query, { index, job, plannerOptions }: FetchContext): Task<ClausesOf> {
  const observer = new WordsOutline();
  const sought = observer.wantedBy(yield* new Planner(index, job, { ...plannerOptions, observer }).planRoot(query, 1));
  const made = new Map<string | undefined, Clauses>();
  return (field) => {
    const clauses =
      made.get(field) ?? new Clauses(sought.filter((each) => field === undefined || each.field === field));
    made.set(field, clauses);
    return clauses;
  };
}
