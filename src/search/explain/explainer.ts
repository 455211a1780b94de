import { javaFloat } from '../../json/java-number.ts';
import type { Job, Task } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import { NO_MATCH, type Matcher } from '../match/matcher.ts';
import { scoreDoc } from '../match/score-doc.ts';
import { compositionOf, Outline } from '../plan/outline.ts';
import type { Plan, Query } from '../plan/plan.ts';
import { Planner, type PlannerOptions } from '../queries/planner.ts';
import type { SearchableIndex } from '../searchable-index.ts';
import { explainBm25 } from './explain-words.ts';
import { match, noMatch, type Explanation } from './explanation.ts';
import { Notation, type BoolComposition } from './notation.ts';

/** A document, and the score that one plan gives it, or `NO_MATCH`. */
interface Scored {
  readonly segment: Segment;
  readonly doc: number;
  readonly score: number;
}

const BYTES_PER_MATCHER = 400;
/** A term's explanation, as objects and as text. */
const BYTES_PER_NODE = 4096;

/** Explains the scores of one query in one index. Every score in a tree comes from the matcher that searches use. */
export class Explainer {
  private readonly notation: Notation;
  private readonly matchers = new Map<Segment, Map<Plan, Matcher | undefined>>();

  private constructor(
    private readonly planner: Planner,
    private readonly outline: Outline,
    private readonly root: Plan,
  ) {
    this.notation = new Notation(outline, planner.index.schema, true);
  }

  static *of(query: Query, index: SearchableIndex, job: Job, options: PlannerOptions): Task<Explainer> {
    const observer = new Outline();
    const planner = new Planner(index, job, { ...options, observer });
    return new Explainer(planner, observer, yield* planner.planRoot(query, 1));
  }

  explain(segment: Segment, doc: number): Task<Explanation> {
    return this.explainPlan(this.root, segment, doc);
  }

  private *explainPlan(whole: Plan, segment: Segment, doc: number): Task<Explanation> {
    const plan = this.notation.simplified(whole);
    const scored = { segment, doc, score: yield* this.scoreOf(plan, segment, doc) };
    const composition = compositionOf(plan);
    if (composition?.kind === 'bool') return yield* this.explainBool(plan, composition, scored);
    if (composition?.kind !== 'best') return yield* this.explainLeaf(plan, scored);
    const details: Explanation[] = [];
    for (const part of composition.plans) details.push(yield* this.explainPlan(part, segment, doc));
    if (scored.score === NO_MATCH) return noMatch('No matching clause', details);
    const { tieBreaker } = composition;
    const description =
      tieBreaker === 0
        ? 'max of:'
        : tieBreaker === 1
          ? 'sum of:'
          : `max plus ${javaFloat(tieBreaker)} times others of:`;
    return match(
      scored.score,
      description,
      details.filter(({ isMatch }) => isMatch),
    );
  }

  private *explainBool(plan: Plan, composition: BoolComposition, { segment, doc, score }: Scored): Task<Explanation> {
    const details: Explanation[] = [];
    let [fails, matchCount] = [false, 0];
    for (const { sign, plan: part } of this.notation.clausesOf(plan, composition)) {
      const isMatch = (yield* this.scoreOf(part, segment, doc)) !== NO_MATCH;
      if (!isMatch && (sign === '' || sign === '-')) continue;
      if (isMatch && sign !== '-') matchCount++;
      else fails = true;
      if (isMatch && (sign === '' || sign === '+')) {
        details.push(yield* this.explainPlan(part, segment, doc));
        continue;
      }
      const text = this.describe(part);
      if (!isMatch)
        details.push(noMatch(`no match on required clause (${text})`, [yield* this.explainPlan(part, segment, doc)]));
      else if (sign === '-') details.push(noMatch(`match on prohibited clause (${text})`, [match(1, text)]));
      else details.push(match(0, 'match on required clause, product of:', [match(0, '# clause'), match(1, text)]));
    }
    if (score !== NO_MATCH) return match(score, 'sum of:', details);
    if (fails) return noMatch('Failure to meet condition(s) of required/prohibited clause(s)', details);
    if (matchCount === 0) return noMatch('No matching clauses', details);
    return noMatch(`Failure to match minimum number of optional clauses: ${composition.minimumMatches}`, details);
  }

  private *explainLeaf(plan: Plan, scored: Scored): Task<Explanation> {
    const { segment, doc, score } = scored;
    const sought = this.outline.soughtBy(plan);
    const text = this.describe(plan);
    if (sought?.kind === 'words' && sought.similarity) {
      if (score === NO_MATCH) return noMatch(`no matching ${sought.places.length > 1 ? 'phrase' : 'term'}`);
      const details = sought.weight > 0 ? [yield* explainBm25(this.planner, sought, sought.similarity, scored)] : [];
      return match(score, `weight(${text} in ${doc}) [PerFieldSimilarity], result of:`, details);
    }
    if (score === NO_MATCH) return noMatch(`${text} doesn't match id ${doc}`);
    const composition = compositionOf(plan);
    // Some phrases report themselves as constants, for want of a BM25 that is their own.
    if (composition?.kind === 'constant' && score !== Math.fround(composition.score))
      return match(score, `weight(${this.describe(composition.inner)} in ${doc})`);
    if (sought && score !== Math.fround(sought.weight)) return match(score, `weight(${text} in ${doc})`);
    const origin = sought || composition ? undefined : this.outline.originOf(plan);
    // What is inside a nested query scores other documents, and a vector query's filter scores none.
    if (!origin?.sources.length || ['nested', 'vector', 'knn'].includes(origin.query.type))
      return match(score, score === 1 ? text : `${text}^${javaFloat(score)}`);
    const sources: Explanation[] = [];
    for (const source of origin.sources) sources.push(yield* this.explainPlan(source, segment, doc));
    const details = sources.filter(({ isMatch }) => isMatch);
    return match(score, details.length > 0 ? `${origin.query.type}, computed from:` : text, details);
  }

  private describe(plan: Plan): string {
    const text = this.notation.of(plan, 0);
    this.planner.job.charge(BYTES_PER_NODE + 4 * text.length);
    return text;
  }

  private *scoreOf(plan: Plan, segment: Segment, doc: number): Task<number> {
    const { job } = this.planner;
    const made = this.matchers.get(segment) ?? new Map<Plan, Matcher | undefined>();
    this.matchers.set(segment, made);
    if (!made.has(plan)) {
      job.charge(BYTES_PER_MATCHER);
      made.set(plan, yield* plan.matcher(segment));
    }
    return (yield* job.once(() => scoreDoc(segment, made.get(plan), doc))) ?? NO_MATCH;
  }
}
