import createRouter from 'find-my-way';
import { ACTIONS, type Action } from '../backend/actions.ts';
import { illegalArgument, unsupported } from '../common/errors.ts';
import { parsePathFilter, type PathFilter } from './filter-path.ts';
import { isReadableContentType } from './media-types.ts';
import { withoutType } from './typed-paths.ts';

export interface Route {
  readonly url: string;
  /** The path's actions by method. */
  readonly actions: ReadonlyMap<string, Action>;
  /** The path's parts and the query string, decoded. */
  readonly params: Record<string, string>;
  readonly pretty: boolean;
  readonly filter: PathFilter | undefined;
  /** A body that was sent in the query string. */
  readonly source: string | undefined;
}

/** OpenSearch has endpoints of these names, so they are not taken as indices even though no action serves them. */
const RESERVED = new Set(
  `_dangling _list _mappings _mtermvectors _rank_eval _script_context _script_language _shard_stores
  _upgrade`.split(/\s+/),
);

// The query string comes back as it is: the router's own parser passes over bad escapes.
const router = createRouter({ ignoreTrailingSlash: true, maxParamLength: Infinity, querystringParser: (text) => text });

// As in OpenSearch, the path is chosen before the method, so that `DELETE /_search` never means an index.
for (const [path, actions] of actionsByPath()) router.on('GET', path.replace(/\{(\w+)\}/g, ':$1'), () => {}, actions);

/** Throws if the URL is malformed. */
export function findRoute(method: string, given: string): Route | undefined {
  const url = withoutType(method, given);
  // A base URL that ends in a slash makes `//_bulk`, which OpenSearch serves.
  const found = router.find('GET', url.startsWith('//_') ? url.slice(1) : url);
  if (!found) {
    decode(url);
    return undefined;
  }
  const actions = found.store as Route['actions'];
  const params = found.params as Record<string, string>;
  for (const name in params) if (params[name] === '') return undefined;
  if (RESERVED.has(params.index)) return undefined;
  if (url !== given && actions.get(method)?.endsWith('Mapping')) params.include_type_name = 'true';
  const query = found.searchParams as unknown as string;
  if (query === '') return { url, actions, params, pretty: false, filter: undefined, source: undefined };
  const pretty = readQuery(query, params);
  const filter = params.filter_path === undefined ? undefined : parsePathFilter(params.filter_path);
  if (filter) delete params.filter_path;
  if (params.format !== undefined && /cbor|smile/i.test(params.format))
    throw unsupported(`the format [${params.format}]`);
  return { url, actions, params, pretty, filter, source: takeSource(params) };
}

function takeSource(params: Record<string, string>): string | undefined {
  const { source, source_content_type: type } = params;
  if (source === undefined) return undefined;
  if (type === undefined) throw illegalArgument('source and source_content_type parameters are required');
  if (!isReadableContentType(type)) throw illegalArgument(`Unknown value for source_content_type [${type}]`);
  delete params.source;
  delete params.source_content_type;
  return source;
}

/** Adds the backend's parameters to those of the path, which win. Returns the value of `pretty`. */
function readQuery(query: string, params: Record<string, string>): boolean {
  const fromPath = Object.keys(params);
  let pretty = false;
  for (const pair of query.includes(';') ? query.split(/[&;]/) : query.split('&')) {
    if (pair === '') continue;
    const equals = pair.includes('=') ? pair.indexOf('=') : pair.length;
    const name = decodeQueryPart(pair.slice(0, equals));
    const value = decodeQueryPart(pair.slice(equals + 1));
    if (name === 'pretty') pretty = readFlag(value);
    else if (name === 'human') params.human = String(readFlag(value));
    else if (name === 'error_trace') readFlag(value);
    else if (!fromPath.includes(name)) params[name] = value;
  }
  return pretty;
}

function readFlag(value: string): boolean {
  if (value === '' || value === 'true' || value === 'false') return value !== 'false';
  throw illegalArgument(`Failed to parse value [${value}] as only [true] or [false] are allowed.`);
}

function decodeQueryPart(text: string): string {
  return /[%+]/.test(text) ? decode(text.replaceAll('+', ' ')) : text;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    throw illegalArgument(`invalid percent-encoding in [${text}]: escapes must spell UTF-8, and a % is written %25`);
  }
}

function actionsByPath(): Map<string, Map<string, Action>> {
  const byPath = new Map<string, Map<string, Action>>();
  for (const action of Object.keys(ACTIONS) as Action[]) {
    for (const route of ACTIONS[action]) {
      const [methods, path] = route.split(' ');
      const actions = byPath.get(path) ?? new Map<string, Action>();
      for (const method of methods.split(',')) actions.set(method, action);
      byPath.set(path, actions);
    }
  }
  return byPath;
}
