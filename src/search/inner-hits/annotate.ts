import { jsonFloat } from '../../json/java-number.ts';
import type { JsonOutput } from '../../json/value.ts';
import type { Job, Task } from '../../runtime/job.ts';
import { nestedCountOf } from '../../segment/nesting.ts';
import type { Segment } from '../../segment/segment.ts';
import { scanWindows } from '../collect/scan.ts';
import { TopScores } from '../collect/top-scores.ts';
import { TopSorted } from '../collect/top-sorted.ts';
import { Fetcher } from '../fetch/fetch.ts';
import type { FetchContext, FetchedHit, HitPart } from '../fetch/hit-part.ts';
import { rootOf } from '../fetch/hit-source.ts';
import { DocRange } from '../match/doc-range.ts';
import { ScoredDocs } from '../match/doc-set-matchers.ts';
import { NO_FLOOR, type Matcher } from '../match/matcher.ts';
import { scoreDoc } from '../match/score-doc.ts';
import { joinToParents, levelsDownTo, nestedObjectsPlan } from '../nested/nested-objects.ts';
import type { Plan, Query } from '../plan/plan.ts';
import { Planner } from '../queries/planner.ts';
import { bindSortKey } from '../sort/sort-field.ts';
import type { Annotations, NestedHits } from './annotations.ts';
import { checkInnerWindow, renderInnerHits } from './inner-hits.ts';

/** How the request as a whole wants things spelt. */
export interface AnnotationStyle {
  readonly totalAsInteger: boolean;
  readonly withNamedScores: boolean;
}

/** The parts that add `matched_queries` and `inner_hits` to the hits of one index. */
export function* annotationParts(
  { named, nested }: Annotations,
  style: AnnotationStyle,
  context: FetchContext,
): Task<HitPart[]> {
  const parts = named.size > 0 ? [yield* matchedQueriesPart(named, style, context)] : [];
  const { schema } = context.index;
  for (const hits of nested) {
    // A `knn` section knows only its field, which may lie deeper in the nested object.
    const path = hits.query.type === 'knn' ? (schema.nestingOf(hits.path).at(-1) ?? '') : hits.path;
    if (schema.isNested(path)) parts.push(yield* nestedHitsPart({ ...hits, path }, style, context));
  }
  return parts;
}

export function addInnerHits({ members }: FetchedHit, name: string, hits: JsonOutput): void {
  const all = (members.get('inner_hits') as Map<string, JsonOutput> | undefined) ?? new Map<string, JsonOutput>();
  members.set('inner_hits', all.set(name, hits));
}

function* matchedQueriesPart(
  named: ReadonlyMap<string, Query>,
  { withNamedScores }: AnnotationStyle,
  { index, job, plannerOptions }: FetchContext,
): Task<HitPart> {
  const matchers = new Map<string, MatcherSource>();
  for (const [name, query] of named)
    matchers.set(
      name,
      onceForEach(yield* new Planner(index, job, plannerOptions).planRoot(query, withNamedScores ? 1 : 0)),
    );
  return function* ({ segment, doc, members }) {
    const matched = new Map<string, JsonOutput>();
    for (const [name, matcherOf] of matchers) {
      const matcher = yield* matcherOf(segment);
      const score = yield* job.once(() => scoreDoc(segment, matcher, doc));
      if (score !== undefined) matched.set(name, jsonFloat(score));
    }
    if (matched.size > 0) members.set('matched_queries', withNamedScores ? matched : [...matched.keys()]);
  };
}

function* nestedHitsPart(wanted: NestedHits, style: AnnotationStyle, outer: FetchContext): Task<HitPart> {
  const { name, path, query, annotations, sort, from, size, shape, trackScores } = wanted;
  const { index, job } = outer;
  checkInnerWindow(wanted, index);
  const planner = new Planner(index, job, outer.plannerOptions);
  const levels = levelsDownTo(planner, path);
  const matcherOf = onceForEach(yield* nestedObjectsPlan(planner, path, query, 1));
  const plannerOptions = { ...outer.plannerOptions, nestedPath: path };
  const sortFields = sort.map((key) => bindSortKey(key, new Planner(index, job, plannerOptions)));
  const otherParts = annotations && ((context: FetchContext) => annotationParts(annotations, style, context));
  const fetcher = new Fetcher({
    shape,
    query,
    trackScores,
    indices: [index],
    sortFields: [sortFields],
    plannerOptions,
    job,
    otherParts,
  });

  return function* (hit) {
    const { segment } = hit;
    const objects = levels > 0 ? yield* matcherOf(segment) : undefined;
    const found = yield* objectsIn(hit, objects, levels, job);
    const top =
      sort.length === 0 ? new TopScores(from + size, undefined, job) : new TopSorted(sort, from + size, undefined, job);
    if (size > 0) {
      const segmentNumber = index.segments.indexOf(segment);
      const collector = yield* top.collector({
        index: 0,
        indexName: index.name,
        segmentNumber,
        segment,
        docBase: 0,
        sortFields,
      });
      yield* scanWindows(job, segment, found, {
        floorFor: () => NO_FLOOR,
        visit(batch) {
          collector.prepare(batch);
          collector.collect(batch);
        },
      });
      yield* collector.finish();
    }
    const fetched = yield* fetcher.fetch(top.hits().slice(from));
    addInnerHits(hit, name, renderInnerHits(wanted, found.cost, top.maxScore, fetched, style.totalAsInteger));
  };
}

/** Those of some nested objects that lie in a hit, `levels` below it. */
function* objectsIn(
  { segment, doc }: FetchedHit,
  objects: Matcher | undefined,
  levels: number,
  job: Job,
): Task<ScoredDocs> {
  const root = yield* job.once(() => rootOf(segment, doc));
  const end = root + 1 + (yield* job.once(() => nestedCountOf(segment, root)));
  const { docs, scores, parents } = yield* joinToParents(
    job,
    segment,
    objects && new DocRange(objects, doc + 1, end),
    levels,
  );
  const count = parents.lastIndexOf(doc) + 1;
  return new ScoredDocs(docs.subarray(0, count), scores);
}

type MatcherSource = (segment: Segment) => Task<Matcher | undefined>;

/** A matcher can be costly to make, and hits share segments. */
function onceForEach(plan: Plan): MatcherSource {
  const made = new Map<Segment, Matcher | undefined>();
  return function* (segment) {
    if (!made.has(segment)) made.set(segment, yield* plan.matcher(segment));
    return made.get(segment);
  };
}
