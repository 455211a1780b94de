import type { JsonObject } from '../../json/value.ts';
import type { Params } from '../../request/params.ts';

const OPTION_OF_PARAM = {
  df: 'default_field',
  default_operator: 'default_operator',
  analyzer: 'analyzer',
  analyze_wildcard: 'analyze_wildcard',
  lenient: 'lenient',
};

/** The `query_string` query that `q` and its companions stand for. */
export function readUrlQuery(params: Params): JsonObject | undefined {
  const query = params.string('q');
  if (query === undefined) return undefined;
  const options: JsonObject = { query };
  for (const [param, option] of Object.entries(OPTION_OF_PARAM)) {
    const value = option === 'lenient' || option === 'analyze_wildcard' ? params.boolean(param) : params.string(param);
    if (value !== undefined) options[option] = value;
  }
  return { query_string: options };
}
