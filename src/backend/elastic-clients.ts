import type { Call } from './backend.ts';

/** Elasticsearch's clients, from version 8, refuse replies that have OpenSearch's words or lack their own members. */
export function isElasticClient({ headers }: Call): boolean {
  return headers.accept?.includes('vnd.elasticsearch') ?? false;
}
