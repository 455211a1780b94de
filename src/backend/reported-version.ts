import { BALLAST_VERSION } from '../common/version.ts';
import type { JsonOutputObject } from '../json/value.ts';

/** Of each major version: its Lucene, and the oldest versions that it speaks with and reads indices of. */
const LINEAGE: Readonly<Record<string, readonly [lucene: string, wire: string, index: string]>> = {
  1: ['8.10.1', '6.8.0', '6.0.0-beta1'],
  2: ['9.12.1', '7.10.0', '7.0.0'],
  3: ['10.3.2', '2.19.0', '2.0.0'],
  7: ['8.11.3', '6.8.0', '6.0.0-beta1'],
  8: ['9.12.2', '7.17.0', '7.0.0'],
  9: ['10.1.0', '8.18.0', '8.0.0'],
};

export const BUILD = { build_type: 'ballast', build_hash: 'unknown' };
export const BUILD_DATE = '1970-01-01T00:00:00.000Z';

/**
 * The members of `GET /` that name the release whose API clients should expect: OpenSearch up to version 3, and
 * Elasticsearch from 7. Clients choose their requests by them, and fail without them.
 */
export function describeVersion(number: string): JsonOutputObject {
  const major = parseInt(number);
  const [lucene, wire, index] = LINEAGE[major];
  const isOpenSearch = major < 7;
  return {
    version: {
      distribution: isOpenSearch ? 'opensearch' : undefined,
      number,
      build_flavor: isOpenSearch ? undefined : 'default',
      ...BUILD,
      build_date: BUILD_DATE,
      build_snapshot: false,
      lucene_version: lucene,
      minimum_wire_compatibility_version: wire,
      minimum_index_compatibility_version: index,
      ballast_version: BALLAST_VERSION,
    },
    tagline: isOpenSearch ? 'The OpenSearch Project: https://opensearch.org/' : 'You Know, for Search',
  };
}
