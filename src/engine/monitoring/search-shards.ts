import { isElasticClient } from '../../backend/elastic-clients.ts';
import { CLUSTER_TIMEOUTS, jsonReply } from '../../backend/replies.ts';
import { readSmallBody } from '../../backend/small-body.ts';
import { compareText } from '../../common/bytes.ts';
import { illegalArgument } from '../../common/errors.ts';
import { matchesGlob } from '../../common/glob.ts';
import { RawJson, type JsonOutput } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { Params } from '../../request/params.ts';
import type { MainAction } from '../actions/engine-parts.ts';
import { selectIndices } from '../names/resolve.ts';
import type { IndexView } from '../protocol.ts';
import { nodeOf, renderMembers } from './node.ts';
import { primariesOf, renderRouting, type ShardCopy } from './shards.ts';

/** The shards that a search would run on. Every routing value leads to the first, which has all the data. */
export const searchShards: MainAction = async (call, engine) => {
  const params = new Params(call.params, call.url);
  const isInSlice = readSlice(await readSmallBody(call));
  const { names } = engine;
  const { indices, aliasFilters } = selectIndices(params, names, { skipsMissing: true, access: 'readMetadata' });
  const patterns = params.list('index') ?? [];
  const isRouted = params.string('routing') !== undefined;
  const preferred = /^_shards:([^|]*)/.exec(params.string('preference') ?? '')?.[1].split(',');
  params.accept('local', ...CLUSTER_TIMEOUTS);
  params.finish();

  const renderIndex = (view: IndexView): JsonOutput => {
    const aliases = names
      .aliasesOf(view)
      .flatMap(({ name }) => (patterns.some((p) => matchesGlob(p, name)) ? name : []));
    const filters = aliasFilters?.get(view.metadata.name)?.map((text) => new RawJson(text));
    return {
      aliases: aliases.length > 0 ? aliases.sort(compareText) : undefined,
      filter: filters && (filters.length === 1 ? filters[0] : { bool: { should: filters } }),
    };
  };
  const shardsOf = (view: IndexView): ShardCopy[] =>
    primariesOf(view)
      .filter(({ shard }) => (!isRouted || shard === 0) && (preferred?.includes(String(shard)) ?? true))
      .filter((_, place, all) => isInSlice(place, all.length));
  const node = nodeOf(call, engine);
  const { name, roles, version } = node;
  const forElastic = { external_id: name, roles, version, min_index_version: 0, max_index_version: 0 };
  return jsonReply({
    nodes: indices.length > 0 ? renderMembers(node, isElasticClient(call) ? forElastic : {}) : {},
    indices: new Map(indices.map((view) => [view.metadata.name, renderIndex(view)])),
    shards: indices.flatMap(shardsOf).map((copy) => (copy.isStarted ? [renderRouting(copy, node.id)] : [])),
  });
};

function readSlice(body: Members): (place: number, count: number) => boolean {
  const json = body.object('slice');
  body.finish();
  if (!json) return () => true;
  const slice = new Members(json, 'slice', 'x_content_parse_exception');
  const [id, max] = [slice.integer('id') ?? -1, slice.integer('max') ?? -1];
  slice.string('field');
  slice.finish();
  if (id < 0 || max <= Math.max(id, 1)) throw illegalArgument('a slice needs a [max] above 1 and an [id] below that');
  return (place, count) => (max >= count ? id % count === place : place % max === id);
}
