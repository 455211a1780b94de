/** The paths in which Elasticsearch 7's clients name the type `_doc`, and what each means today. */
const TYPED_PATHS: readonly (readonly [methods: RegExp, path: RegExp, replacement: string])[] = [
  [/GET|POST/, /^\/_doc\/(_m?search(?:\/template)?|_count|_mget|_validate\/query)\/?$/, '/$1'],
  [/POST/, /^\/_doc\/(_(?:update|delete)_by_query)\/?$/, '/$1'],
  [/PUT|POST/, /^\/_doc\/_bulk\/?$/, '/_bulk'],
  [/GET|PUT|POST/, /^\/(?:_doc\/_mappings?|_mappings?\/_doc)(\/field\/[^/]+)?\/?$/, '/_mapping$1'],
  [/./, /^\/_doc\/([^/]+)\/(_update|_create|_source|_explain)\/?$/, '/$2/$1'],
];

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
