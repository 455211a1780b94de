import { asBuffer } from '../../common/bytes.ts';
import type { Schema } from '../../index/mapping/schema.ts';
import { javaFloat } from '../../json/java-number.ts';
import type { Composition } from '../plan/compound-plans.ts';
import type { Sought, SoughtWords } from '../plan/observer.ts';
import { compositionOf, wantedParts, type Outline } from '../plan/outline.ts';
import type { Plan } from '../plan/plan.ts';
import type { BoolQuery } from '../queries/bool.ts';

export type BoolComposition = Extract<Composition, { kind: 'bool' }>;

export interface BoolClause {
  /** As Lucene writes required, excluded, optional and filtering clauses. */
  readonly sign: '+' | '-' | '' | '#';
  readonly plan: Plan;
}

/** Writes plans as Lucene writes queries. `isRewritten` spells patterns out, and drops what changes nothing. */
export class Notation {
  constructor(
    private readonly outline: Outline,
    private readonly schema: Schema,
    private readonly isRewritten: boolean,
  ) {}

  /** With its boost, if its weight is not that of what it is in. */
  of(plan: Plan, outerWeight = 1): string {
    plan = this.simplified(plan);
    const weight = this.weightOf(plan) ?? outerWeight;
    const text = this.withoutBoost(plan, weight);
    return weight === outerWeight || outerWeight === 0 ? text : `(${text})^${javaFloat(weight / outerWeight)}`;
  }

  withoutBoost(plan: Plan, weight: number): string {
    const sought = this.outline.soughtBy(plan);
    const composition = compositionOf(plan);
    if (sought && !(composition && this.isRewritten)) return this.leaf(sought);
    if (composition) return this.compound(plan, composition, weight);
    const origin = this.outline.originOf(plan);
    if (!origin) return 'unnamed clause';
    const { type, field, path } = origin.query as { type: string; field?: unknown; path?: unknown };
    if (type === 'exists') return `ConstantScore(FieldExistsQuery [field=${String(field)}])`;
    const subjects = [field ?? path].filter((name) => typeof name === 'string');
    return `${type}(${[...subjects, ...origin.sources.map((source) => this.of(source, weight))].join(', ')})`;
  }

  /** In the order in which OpenSearch adds them. */
  clausesOf(plan: Plan, { required, excluded, optional }: BoolComposition): BoolClause[] {
    const query = this.outline.originOf(plan)?.query;
    const signed = (sign: BoolClause['sign'], plans: readonly Plan[]): BoolClause[] =>
      plans.map((each) => ({ sign, plan: each }));
    if (query?.type !== 'bool') return [...signed('+', required), ...signed('', optional), ...signed('-', excluded)];
    const mustCount = (query as BoolQuery).must.length;
    return [
      ...signed('+', required.slice(0, mustCount)),
      ...signed('-', excluded),
      ...signed('', optional),
      ...signed('#', required.slice(mustCount)),
    ];
  }

  /** What is left of a plan without the compounds that only hold one other. */
  simplified(plan: Plan): Plan {
    const composition = compositionOf(plan);
    if (composition?.kind === 'best' && composition.plans.length === 1) return this.simplified(composition.plans[0]);
    if (composition?.kind !== 'bool' || !this.isRewritten) return plan;
    const [only, second] = this.clausesOf(plan, composition) as (BoolClause | undefined)[];
    const allowed = only?.sign === '' ? 1 : only?.sign === '+' ? 0 : -1;
    return only && !second && composition.minimumMatches <= allowed ? this.simplified(only.plan) : plan;
  }

  /** A compound inside one query has no weight of its own, but its parts may share one. */
  private weightOf(plan: Plan): number | undefined {
    const composition = compositionOf(plan);
    const own = this.outline.soughtBy(plan) ?? this.outline.originOf(plan);
    if (own || !composition) return own && 'kind' in own && own.kind === 'none' ? undefined : own?.weight;
    if (composition.kind === 'constant') return composition.score;
    const weights = new Set(wantedParts(composition).map((part) => this.weightOf(part)));
    return weights.size === 1 ? [...weights][0] : undefined;
  }

  private compound(plan: Plan, composition: Composition, weight: number): string {
    if (composition.kind === 'constant') return `ConstantScore(${this.of(composition.inner, 0)})`;
    if (composition.kind === 'best') {
      const { plans, tieBreaker } = composition;
      const parts = plans.map((part) => this.enclosed(part, weight));
      return `(${parts.join(' | ')})${tieBreaker > 0 ? `~${javaFloat(tieBreaker)}` : ''}`;
    }
    const clauses = this.clausesOf(plan, composition)
      .map(({ sign, plan: part }) => sign + this.enclosed(part, sign === '-' || sign === '#' ? 0 : weight))
      .join(' ');
    return composition.minimumMatches > 0 ? `(${clauses})~${composition.minimumMatches}` : clauses;
  }

  private enclosed(plan: Plan, outerWeight: number): string {
    plan = this.simplified(plan);
    const isBool = compositionOf(plan)?.kind === 'bool' && (this.isRewritten || !this.outline.soughtBy(plan));
    const isBoosted = outerWeight !== 0 && (this.weightOf(plan) ?? outerWeight) !== outerWeight;
    return isBool && !isBoosted ? `(${this.of(plan, outerWeight)})` : this.of(plan, outerWeight);
  }

  private leaf(sought: Sought): string {
    switch (sought.kind) {
      case 'all':
        return '*:*';
      case 'none':
        return 'MatchNoDocsQuery("")';
      case 'words':
        return this.words(sought);
      case 'pattern':
        return `${sought.field}:${sought.text}`;
      case 'set':
        return `${sought.field}:(${sought.terms
          .map((term) => this.spell(sought.field, term))
          .sort()
          .join(' ')})`;
      case 'range': {
        const { field, lower, upper } = sought;
        const [from, to] = [lower, upper].map((bound) => (bound ? this.spell(field, bound.term) : '*'));
        return `${field}:${lower?.inclusive === false ? '{' : '['}${from} TO ${to}${upper?.inclusive === false ? '}' : ']'}`;
      }
      case 'numbers': {
        const ranges = sought.ranges.map(([from, to]) => `[${from} TO ${to}]`);
        return `${sought.field}:${ranges.length === 1 ? ranges[0] : `(${ranges.join(' ')})`}`;
      }
    }
  }

  private words({ field, places, slop, prefix, similarity, weight }: SoughtWords): string {
    if (places.length === 1 && prefix === undefined) {
      const terms = places[0].terms.map((term) => `${field}:${this.spell(field, term)}`).join(' ');
      if (places[0].terms.length > 1) return `Synonym(${terms})`;
      return similarity || (this.isRewritten && weight === 0) ? terms : `ConstantScore(${terms})`;
    }
    const parts = places.map(({ terms, position }, i) => {
      const holes = '? '.repeat(i === 0 ? 0 : Math.max(0, position - places[i - 1].position - 1));
      if (i === places.length - 1 && prefix !== undefined && !this.isRewritten) return `${holes}${prefix}*`;
      return holes + (terms.length === 1 ? textOf(terms[0]) : `(${terms.map(textOf).join(' ')})`);
    });
    return `${field}:"${parts.join(' ')}"${slop ? `~${slop}` : ''}`;
  }

  private spell(name: string, term: Uint8Array): string {
    const field = this.schema.field(name);
    return (field?.family === 'keyword' ? field.spell?.(textOf(term)) : undefined) ?? textOf(term);
  }
}

function textOf(term: Uint8Array): string {
  return asBuffer(term).toString();
}
