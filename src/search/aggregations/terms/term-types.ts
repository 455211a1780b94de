import type { AggregationTypes } from '../aggregator.ts';
import { terms } from './terms.ts';

export const TERM_TYPES: AggregationTypes = {
  terms,
};
