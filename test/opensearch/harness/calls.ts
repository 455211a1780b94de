import { stringifyJson } from '../../../src/json/stringify.ts';
import type { JsonOutput, JsonOutputObject } from '../../../src/json/value.ts';

/** Every index name in the suite starts with this. Each side of a `Pair` swaps it for a prefix of its own. */
export const PREFIX = 'differential-';

export interface Call {
  /** Such as `POST /index/_search?size=1`. */
  readonly route: string;
  /** A string is sent as it is. */
  readonly body?: string | JsonOutputObject;
  /** Names of members that may differ, wherever they stand in the answer. */
  readonly ignore?: readonly string[];
}

export function bodyText({ body }: Call): string | undefined {
  return typeof body === 'object' ? stringifyJson(body) : body;
}

export function ndjson(lines: readonly JsonOutput[]): string {
  return lines.map((line) => `${stringifyJson(line)}\n`).join('');
}

/** A query string of the parameters that are defined. */
export function queryString(parameters: Record<string, string | number | boolean | undefined>): string {
  const defined = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return defined.map(([name, value], i) => `${i === 0 ? '?' : '&'}${name}=${encodeURIComponent(value!)}`).join('');
}

/** One shard, Elasticsearch's scores, and no refresh but those that a test asks for. */
export function createIndex(index: string, mappings?: JsonOutputObject): Call {
  const settings = {
    'index.number_of_shards': 1,
    'index.number_of_replicas': 0,
    'index.refresh_interval': '-1',
    'index.similarity.default.type': 'LegacyBM25',
  };
  return { route: `PUT /${index}`, body: { settings, mappings } };
}
