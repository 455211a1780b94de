import type { AggregationTypes } from '../aggregator.ts';
import { composite } from './composite/composite.ts';
import { multiTerms } from './multi-terms.ts';
import { rareTerms } from './rare-terms.ts';
import { significantTerms } from './significance/significant-terms.ts';
import { terms } from './terms.ts';

export const TERM_TYPES: AggregationTypes = {
  terms,
  multi_terms: multiTerms,
  rare_terms: rareTerms,
  significant_terms: significantTerms,
  composite,
};
