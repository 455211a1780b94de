import type { Call } from '../../backend/backend.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { inTurn } from '../../common/in-turn.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject, type JsonOutput } from '../../json/value.ts';
import { INNER_QUERIES, rewriteFilters, TARGET_PARAMS } from '../../request/inner-queries.ts';
import { Members } from '../../request/members.ts';
import type { Query } from '../../search/plan/plan.ts';
import { isUnderField, parseElastic, parseKnnQuery } from '../../search/vector/knn-query.ts';
import { countOf, type NearestQuery } from '../../search/vector/nearest-query.ts';
import { parseVectorQuery } from '../../search/vector/vector-query.ts';
import type { GatewayParts } from '../gateway-parts.ts';
import { notOnCluster } from '../not-on-cluster.ts';
import type { RemoteIndex } from '../remote-indices.ts';
import { Refusal } from '../upstream.ts';
import { RemoteNearest } from './nearest.ts';
import { toRemoteScript } from './scripts.ts';

/** One search of a call. */
export interface Search {
  readonly call: Call;
  /** With those of its header line, in an `_msearch`. */
  readonly params: Call['params'];
  readonly body: JsonObject;
}

/** A filter that has been through a dialect's parser, which leaves it as it is. */
interface Unparsed extends Query {
  readonly json: Json;
}

const MATCH_NONE = { match_none: {} };
const MOST_NEIGHBOURS = 10_000;
const MENTIONS = ['"vector"', '"knn"', '"script_score"', '"vector_rescore"'].map((word) => Buffer.from(word));

/** False for most bodies, which then are not parsed at all. */
export function mayHaveDialects(body: Buffer): boolean {
  return MENTIONS.some((word) => body.includes(word));
}

const leaveUnparsed = (json: Json): Unparsed => ({ type: 'unparsed', boost: 1, json });

/** Rewrites the vector queries and scripts of one search. */
export class SearchTranslator {
  private indices: readonly RemoteIndex[] = [];

  constructor(
    private readonly search: Search,
    private readonly gateway: GatewayParts,
  ) {}

  async translate(): Promise<JsonOutput> {
    const { call, params, body } = this.search;
    const found = await this.gateway.indices.find(params.index ?? '', call);
    if (!found) return body;
    this.indices = found;
    const result = new Map<string, JsonOutput>(Object.entries(body));
    for (const name of ['query', 'post_filter'])
      if (body[name] !== undefined) result.set(name, await this.query(body[name]));
    for (const name of ['aggs', 'aggregations'])
      if (body[name] !== undefined) result.set(name, await rewriteFilters(body[name], (query) => this.query(query)));
    if (body.rescore !== undefined)
      result.set('rescore', await inTurn([body.rescore].flat(), (each) => this.rescore(each)));
    if (body.knn === undefined) return result;
    const sections = await inTurn([body.knn].flat(), (each) => this.section(each));
    result.delete('knn');
    const should = [...sections, ...(result.has('query') ? [result.get('query') as JsonOutput] : [])];
    return should.length === 0 ? result : result.set('query', { bool: { should } });
  }

  /** `path` is that of the nested objects that are being searched. */
  private async query(json: Json, path?: string): Promise<JsonOutput> {
    if (Array.isArray(json)) return inTurn(json, (each) => this.query(each, path));
    const [[type, body] = ['', null], second] = entriesIn(json);
    if (second || !isJsonObject(body)) return json;
    if (type === 'vector' || type === 'knn') {
      const query = (type === 'knn' ? parseKnnQuery : parseVectorQuery)(body, leaveUnparsed);
      const name = type === 'knn' && !isUnderField(body) ? body._name : member(body[query.field], '_name');
      return named(await this.nearest(query, path), name);
    }
    const inner = INNER_QUERIES.get(type);
    if (!inner) return json;
    const result = await this.withScripts(body);
    for (const key of inner)
      if (body[key] !== undefined)
        result.set(key, await this.query(body[key], type === 'nested' ? (body.path as string) : path));
    if (Array.isArray(body.functions))
      result.set('functions', await inTurn(body.functions, (each) => this.scoreFunction(each, path)));
    // All of a document's objects are scored here, and the nearest stands for it.
    const asksForNearest = type === 'nested' && (member(body.query, 'vector') ?? member(body.query, 'knn'));
    if (
      asksForNearest &&
      body.score_mode !== 'none' &&
      !stringifyJson(asksForNearest).includes('"expand_nested_docs":true')
    )
      result.set('score_mode', 'max');
    return { [type]: result };
  }

  private async scoreFunction(json: Json, path: string | undefined): Promise<JsonOutput> {
    if (!isJsonObject(json)) return json;
    const result = await this.withScripts(json);
    return json.filter === undefined ? result : result.set('filter', await this.query(json.filter, path));
  }

  private async withScripts(body: JsonObject): Promise<Map<string, JsonOutput>> {
    const result = new Map<string, JsonOutput>(Object.entries(body));
    if (isJsonObject(body.script_score)) result.set('script_score', await this.withScripts(body.script_score));
    return body.script === undefined ? result : result.set('script', await this.script(body.script));
  }

  /** A stored script that needs rewriting is sent inline. */
  private async script(json: Json): Promise<JsonOutput> {
    const { upstream, indices } = this.gateway;
    const id = member(json, 'id');
    const ask = async (): Promise<Json | undefined> =>
      member(
        (await upstream.ask(`GET /_scripts/${encodeURIComponent(id as string)}`, undefined, this.search)).json,
        'script',
      );
    const stored = typeof id === 'string' ? await indices.remembered(`script ${id}`, ask) : undefined;
    const script = isJsonObject(stored) ? { ...stored, params: member(json, 'params') ?? {} } : json;
    const rewritten = toRemoteScript(script, (name) =>
      this.indices.map(({ vectors }) => vectors.get(name)).find(Boolean),
    );
    return rewritten === script ? json : rewritten;
  }

  private async rescore(json: Json): Promise<JsonOutput> {
    if (!isJsonObject(json)) return json;
    const { vector_rescore: params, ...others } = json;
    if (params === undefined)
      return isJsonObject(json.query)
        ? { ...json, query: { ...json.query, rescore_query: await this.query(json.query.rescore_query ?? null) } }
        : json;
    const query = {
      script_score: { query: { match_all: {} }, script: { lang: 'vector', source: 'vector_score', params } },
    };
    return { window_size: 100, ...others, query: { rescore_query: await this.query(query), query_weight: 0 } };
  }

  private async section(json: Json): Promise<JsonOutput> {
    const members = new Members(json, 'knn', 'x_content_parse_exception');
    const [name, innerHits] = [members.string('_name'), members.object('inner_hits')];
    const query = { ...parseElastic(members, leaveUnparsed), isSection: true };
    const path = this.indices.map(({ vectors }) => vectors.get(query.field)?.nestedPath).find(Boolean);
    const nearest = await this.nearest(query, path, innerHits !== undefined);
    return named(
      path === undefined
        ? nearest
        : { nested: { path, query: nearest, score_mode: 'max', ignore_unmapped: true, inner_hits: innerHits } },
      name,
    );
  }

  /**
   * Where the plug-in's query cannot match exactly `k` documents, a search of the gateway's own finds them first, and the
   * client's search then scores those.
   */
  private async nearest(query: NearestQuery, path: string | undefined, scoresAllObjects = false): Promise<JsonOutput> {
    const { params, body } = this.search;
    const targets = this.indices.flatMap((index) => this.targetIn(index, query, path) ?? []);
    const k = countOf(query, Number(params.from ?? body.from ?? 0) + Number(params.size ?? body.size ?? 10));
    if (k > MOST_NEIGHBOURS)
      throw notOnCluster(`A search for [${k}] neighbours`, `it finds at most [${MOST_NEIGHBOURS}]`);
    if (targets.length === 0 || (k === 0 && !query.isRadial)) return MATCH_NONE;
    const isShared = query.isSection === true && targets.length > 1;
    const indirect = query.isRadial ? [] : targets.filter(({ isDirect }) => !isDirect || isShared || scoresAllObjects);
    const ids = indirect.length > 0 ? await this.findFirst(indirect, k, isShared) : [];
    const clauses = targets.map((target) => {
      const isExact = query.isRadial === true || indirect.includes(target);
      const clause = target.scored(isExact ? target.exact(ids[indirect.indexOf(target)]) : target.knn(k), query.boost);
      return this.within(target, clause);
    });
    return clauses.length === 1 ? clauses[0] : { bool: { should: clauses } };
  }

  private targetIn(index: RemoteIndex, query: NearestQuery, path: string | undefined): RemoteNearest | undefined {
    const remote = index.vectors.get(query.field);
    const type = member(index.mapping, ...query.field.split('.').flatMap((part) => ['properties', part]), 'type');
    if (!remote && (query.needsField || typeof type === 'string')) {
      const reason =
        typeof type === 'string'
          ? `Field [${query.field}] of type [${type}] does not support [${query.type}] queries`
          : `Field '${query.field}' is not knn_vector type.`;
      throw new ApiError('query_shard_exception', `failed to create query: ${reason}`, {
        cause: illegalArgument(reason),
      });
    }
    if (!remote || remote.nestedPath !== path) return undefined;
    const names = this.search.params.index?.split(',') ?? [];
    const ofAliases = names.flatMap((name) => index.aliasFilters.get(name) ?? []);
    const takesAliases = query.takesAliasFilter && ofAliases.length > 0 && !names.includes(index.name);
    const filters = [
      ...(query.filter ? [(query.filter as Unparsed).json] : []),
      ...(takesAliases ? [{ bool: { should: ofAliases } }] : []),
    ];
    return new RemoteNearest(query, remote, index, filters);
  }

  /** For each target, the ids of its nearest documents. If they share `k`, it is that of them all together. */
  private async findFirst(targets: readonly RemoteNearest[], k: number, isShared: boolean): Promise<string[][]> {
    const { call, params, body } = this.search;
    const { pit } = body;
    const shared = pit
      ? []
      : TARGET_PARAMS.flatMap((name) =>
          params[name] === undefined ? [] : [`&${name}=${encodeURIComponent(params[name])}`],
        );
    const route = `POST ${params.index === undefined ? '' : `/${encodeURIComponent(params.index)}`}/_search?allow_partial_search_results=false${shared.join('')}`;
    const hitsOf = async (query: JsonOutput): Promise<JsonObject[]> => {
      const first = { query, size: k, pit, _source: false, track_total_hits: false };
      const { status, json } = await this.gateway.upstream.ask(route, first, { call, isRepeatable: true });
      if (status !== 200) throw new Refusal({ status, body: stringifyJson(json) });
      return member(json, 'hits', 'hits') as JsonObject[];
    };
    const rankings = targets.map((target) => this.within(target, target.ranking(k)));
    const hits = isShared ? await hitsOf({ bool: { should: rankings } }) : (await inTurn(rankings, hitsOf)).flat();
    return targets.map(({ index }) =>
      hits.filter(({ _index }) => _index === index.name).map(({ _id }) => _id as string),
    );
  }

  private within({ index }: RemoteNearest, query: JsonOutput): JsonOutput {
    return this.indices.length === 1 ? query : { bool: { filter: { term: { _index: index.name } }, must: query } };
  }
}

function named(query: JsonOutput, name: Json | undefined): JsonOutput {
  return name === undefined ? query : { bool: { must: query, _name: name } };
}
