import { illegalArgument } from '../../common/errors.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import type { Task } from '../../runtime/job.ts';
import { readSetting } from '../../settings/settings.ts';
import type { FetchContext, HitPartType } from '../fetch/hit-part.ts';
import { mappingOf } from '../fields/mapped-names.ts';
import { hasWords, SourceTexts, type WordField } from '../fields/word-fields.ts';
import { boolPlan } from '../plan/compound-plans.ts';
import type { Sought } from '../plan/observer.ts';
import { Outline } from '../plan/outline.ts';
import type { Plan, Query } from '../plan/plan.ts';
import { Planner } from '../queries/planner.ts';
import { Clauses } from './clauses.ts';
import { fastVectorHighlighter } from './fast-vector.ts';
import type { Highlighter, Layer, Target } from './highlighter.ts';
import { parseHighlight, type HighlightOptions } from './options.ts';
import { plainHighlighter } from './plain.ts';
import { unifiedHighlighter } from './unified.ts';

const HIGHLIGHTERS = new Map<string, Highlighter>([
  ['unified', unifiedHighlighter],
  ['plain', plainHighlighter],
  ['fvh', fastVectorHighlighter],
]);

/** While one field of one hit is highlighted: its words, their matches and their passages. */
const BYTES_PER_CHAR = 48;
const ADVICE =
  'maximum allowed to be analyzed for highlighting. This maximum can be set by changing the ' +
  '[index.highlight.max_analyzed_offset] index level setting. For large texts, indexing with offsets or term vectors is recommended!';

export const highlightPart: HitPartType<readonly HighlightOptions[]> = {
  read(members) {
    const json = members.object('highlight');
    return json && parseHighlight(json);
  },

  *bind(wanted, context) {
    const { index, job } = context;
    const targets = yield* targetsOf(wanted, context);
    const texts = new SourceTexts(
      index.schema,
      targets.map(({ field }) => field),
    );
    let mostChars = 0;
    return function* (hit) {
      if (targets.length === 0) return;
      const valuesByField = texts.read(yield* hit.source());
      const highlights = new Map<string, string[]>();
      for (const target of targets) {
        const values = valuesByField.get(target.field);
        if (!values) continue;
        const chars = analyzedLength(values, target, context, hit.doc);
        if (chars > mostChars) job.charge(BYTES_PER_CHAR * (chars - mostChars));
        mostChars = Math.max(mostChars, chars);
        const fragments = yield* (HIGHLIGHTERS.get(target.options.type) as Highlighter)(values, target, job);
        if (fragments.length > 0) highlights.set(target.name, fragments);
        if (job.sliceIsOver()) yield;
      }
      if (highlights.size > 0) hit.members.set('highlight', highlights);
    };
  },
};

/** The fields that can have a highlight. One that several patterns name follows the last of them. */
function* targetsOf(wanted: readonly HighlightOptions[], context: FetchContext): Task<Target[]> {
  const { schema } = context.index;
  const soughtByQuery = new Map<Query, Sought[]>();
  const targets = new Map<string, Target>();
  for (const options of wanted) {
    const { pattern, type, query = context.query } = options;
    const isPattern = pattern.includes('*');
    for (const name of isPattern ? schema.namesMatching(pattern) : [pattern]) {
      const field = schema.field(name);
      if (!field || !hasWords(field)) continue;
      if (!HIGHLIGHTERS.has(type)) throw illegalArgument(`unknown highlighter type [${type}] for the field [${name}]`);
      if (type === 'fvh' && !(field.family === 'text' && field.termVector.includes('positions_offsets'))) {
        if (isPattern) continue;
        throw illegalArgument(
          `the field [${name}] should be indexed with term vector with position offsets to be used with fast vector highlighter`,
        );
      }
      const sought = soughtByQuery.get(query) ?? (yield* soughtBy(query, context));
      soughtByQuery.set(query, sought);
      const layerOf = (own: WordField): Layer => ({
        field: own,
        clauses: new Clauses(sought.filter((each) => !options.requiresFieldMatch || each.field === own.name)),
      });
      const matched = options.matchedFields.flatMap((other) => schema.field(other) ?? []).filter(hasWords);
      targets.set(name, { ...layerOf(field), name, options, matched: matched.map(layerOf) });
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
    return query.type === 'vector' ? boolPlan({}) : yield* super.node(query, weight, planning);
  }
}

function* soughtBy(query: Query, { index, job, plannerOptions }: FetchContext): Task<Sought[]> {
  const observer = new WordsOutline();
  return observer.wantedBy(yield* new Planner(index, job, { ...plannerOptions, observer }).planRoot(query, 1));
}

/** Throws if it is past the index's limit. A field with term vectors has none, since OpenSearch need not analyze it. */
function analyzedLength(
  values: readonly string[],
  { name, field, options }: Target,
  { index }: FetchContext,
  doc: number,
): number {
  const limit = readSetting(index.schema.settings, 'index.highlight.max_analyzed_offset');
  const { maxOffset } = options;
  const length = values.reduce((sum, value) => sum + value.length + 1, -1);
  if (maxOffset !== undefined && maxOffset > limit)
    throw illegalArgument(`max_analyzer_offset has exceeded [${limit}] - ${ADVICE}`);
  const isExempt = options.type !== 'plain' && hasOffsets(index.schema, field);
  if (length <= limit || maxOffset !== undefined || isExempt) return Math.min(length, maxOffset ?? length);
  throw illegalArgument(
    `The length of [${name}] field of [${doc}] doc of [${index.name}] index has exceeded [${limit}] - ${ADVICE}`,
  );
}

function hasOffsets(schema: Schema, field: WordField): boolean {
  if (field.family !== 'text') return false;
  return field.termVector.includes('offsets') || mappingOf(schema, field.name)?.options.index_options === 'offsets';
}
