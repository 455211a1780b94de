import type { Task } from '../../runtime/job.ts';
import type { Similarity } from '../../settings/index-settings.ts';
import type { Acceptor } from '../automata/acceptor.ts';
import type { ValueRange } from '../match/value-ranges.ts';
import type { Plan, Query } from './plan.ts';

/** Watches a query being planned, and so learns what it searches for. */
export interface PlanObserver {
  /** Stands around the planning of each node of the query. */
  node(query: Query, weight: number, planning: Task<Plan>): Task<Plan>;
  /** Is told what a plan searches for, even if the index does not have it. A later report replaces an earlier one. */
  leaf(plan: Plan, sought: Sought): void;
}

export type Sought = SoughtWords | SoughtPattern | SoughtSet | SoughtRange | SoughtNumbers | SoughtAllOrNone;

interface InField {
  readonly field: string;
  readonly weight: number;
}

/** A term, synonyms that count as one term, or a phrase. */
export interface SoughtWords extends InField {
  readonly kind: 'words';
  readonly places: readonly SoughtPlace[];
  readonly slop?: number;
  /** What was typed at the last place of a phrase, whose terms are then those that it was completed to. */
  readonly prefix?: string;
  /** Undefined if every match scores `weight`. */
  readonly similarity: Similarity | undefined;
  /** The document frequencies whose idfs add up to that of the whole. */
  readonly docFreqs: readonly number[];
}

export interface SoughtPlace {
  readonly terms: readonly Uint8Array[];
  readonly position: number;
}

export interface SoughtPattern extends InField {
  readonly kind: 'pattern';
  readonly acceptor: Acceptor;
  /** In Lucene's notation, such as `fo*` or `fox~1`. */
  readonly text: string;
}

export interface SoughtSet extends InField {
  readonly kind: 'set';
  readonly terms: readonly Uint8Array[];
}

export interface SoughtRange extends InField {
  readonly kind: 'range';
  readonly lower: { readonly term: Uint8Array; readonly inclusive: boolean } | undefined;
  readonly upper: { readonly term: Uint8Array; readonly inclusive: boolean } | undefined;
}

export interface SoughtNumbers extends InField {
  readonly kind: 'numbers';
  readonly ranges: readonly ValueRange[];
}

export interface SoughtAllOrNone {
  readonly kind: 'all' | 'none';
  readonly field?: undefined;
  readonly weight: number;
}
