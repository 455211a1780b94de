/** The paths in which Elasticsearch 7's clients name the type `_doc`, and what each means today. */
const TYPED_PATHS: readonly (readonly [methods: RegExp, path: RegExp, replacement: string])[] = [
  [/GET|POST/, /^\/_doc\/(_m?search(?:\/template)?|_count|_mget|_validate\/query)\/?$/, '/$1'],
  [/POST/, /^\/_doc\/(_(?:update|delete)_by_query)\/?$/, '/$1'],
  [/PUT|POST/, /^\/_doc\/_bulk\/?$/, '/_bulk'],
  [/GET|PUT|POST/, /^\/(?:_doc\/_mappings?|_mappings?\/_doc)(\/field\/[^/]+)?\/?$/, '/_mapping$1'],
  [/./, /^\/_doc\/([^/]+)\/(_update|_create|_source|_explain)\/?$/, '/$2/$1'],
];

/** A type of the user's own stands after the index, or after `_mapping`. */
const OWN_TYPE = /^(\/[^_/?][^/?]*(?:\/_mappings?(?!\/field\/))?\/)[^_/?][^/?]*/;
/** Where rsyslog sends a message unless it is told otherwise. */
const RSYSLOG_TYPE = /^(\/[^_/?][^/?]*\/)events(?=\?|$)/;

/**
 * For a URL that no route serves: the same with `_doc` for the type that it may name. Where any name is a type, a typo
 * such as `POST /index/search` stores a document, so that is only for a server that reports version 7.
 */
export function withStandardType(method: string, url: string, takesAnyType: boolean): string {
  if (takesAnyType) return url.replace(OWN_TYPE, '$1_doc');
  return method === 'POST' ? url.replace(RSYSLOG_TYPE, '$1_doc') : url;
}

/** The URL without its type. So an id such as `_search` must be spelt `%5Fsearch` in a path. */
export function withoutType(method: string, url: string): string {
  if (!url.includes('/_doc')) return url;
  const indexEnd = url.indexOf('/', 1);
  const pathEnd = url.includes('?') ? url.indexOf('?') : url.length;
  const rest = url.slice(indexEnd, pathEnd);
  if (indexEnd < 0 || rest.lastIndexOf('/_') <= 0) return url;
  const typed = TYPED_PATHS.find(([methods, path]) => methods.test(method) && path.test(rest));
  return typed ? url.slice(0, indexEnd) + rest.replace(typed[1], typed[2]) + url.slice(pathEnd) : url;
}
