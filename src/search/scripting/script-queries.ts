import type { Query } from '../plan/plan.ts';
import type { QueryType } from '../queries/query-type.ts';

export const SCRIPT_QUERIES: Readonly<Record<string, QueryType<Query>>> = {};
