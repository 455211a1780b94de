import type { Call, Reply } from '../../backend/backend.ts';
import { illegalArgument } from '../../common/errors.ts';
import { mergeProperties } from '../../index/mapping/merge-mapping.ts';
import { parseProperty } from '../../index/mapping/parse-mapping.ts';
import { INFERENCE_FIELDS, semanticFieldsOf } from '../../index/mapping/semantic-fields.ts';
import { parseJson } from '../../json/parse.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject } from '../../json/value.ts';
import { Params } from '../../request/params.ts';
import { applyChanges, type SettingChanges } from '../../settings/flatten.ts';
import { LIFECYCLE_INDEX_SETTINGS } from '../../settings/lifecycle-definitions.ts';
import { findSetting } from '../../settings/registry.ts';
import { readSetting, type Settings } from '../../settings/settings.ts';
import { asWritten } from '../dialects/as-written.ts';
import {
  CARRIER,
  carriedName,
  changesIn,
  choosesSimilarity,
  ELASTIC_SCORES,
  fromRemoteSettings,
  hasOwnSettings,
  toRemoteSettings,
} from '../dialects/index-settings.ts';
import { FLATTENED, hasVectors, MappingTranslator } from '../dialects/mappings.ts';
import { hasSemanticFields } from '../dialects/remote-fields.ts';
import type { GatewayAction, GatewayParts } from '../gateway-parts.ts';
import { notOnCluster } from '../not-on-cluster.ts';
import type { RemoteIndex } from '../remote-indices.ts';
import { jsonIn, pathOf, queryOf } from '../upstream.ts';
import { templateOf } from './new-indices.ts';

const LARGEST_BODY = 10 * 1024 ** 2;
/** The plug-in would otherwise make sources from its vectors, and lose how those were spelt. */
const FOR_VECTORS = { 'index.knn': 'true', 'index.knn.derived_source.enabled': 'false' };

/** For the calls whose body, or its `template`, has `settings` and `mappings`. */
export const define: GatewayAction = async (call, gateway) => {
  const { body, json } = await readDefinition(call);
  const isIndex = call.action === 'indices.create';
  if (!isJsonObject(json)) return gateway.upstream.forward(call, { body });
  const content = isJsonObject(json.template) ? json.template : json;
  if (content.mappings !== undefined) content.mappings = untyped(content.mappings, call);
  const carried = await carryingPolicies(content.settings, call, gateway);
  if (carried) content.settings = carried;
  const given = changesIn(content.settings);
  const inherited: SettingChanges = isIndex
    ? (await templateOf(call.params.index, call, gateway)).settings
    : new Map<string, null>();
  const scores = isIndex && !choosesSimilarity(given) && !choosesSimilarity(inherited) && ELASTIC_SCORES;
  const settings = applyChanges(fromRemoteSettings(Object.fromEntries(inherited) as Json), given);
  const isForVectors =
    hasVectors(content.mappings) ||
    ['index.vector', 'index.knn'].some((name) => settings[name] === 'true') ||
    settings['index.codec'] === 'bpack_knn_hnsw';
  // A template need not have all that its indices will.
  const assumed = isIndex ? settings : { 'index.vector': 'true', ...settings };
  const translator = translatorFor(assumed, settings['index.knn'] !== 'false', gateway);
  translator.translate(content.mappings);
  if (isIndex) checkClusterKeys(settings);
  if (isForVectors) await checkPlugin(call, gateway);
  if (isJsonObject(content.settings ?? {}) && (scores || isForVectors || hasOwnSettings(given)))
    content.settings = {
      ...toRemoteSettings(given, isForVectors && settings['index.knn'] !== 'false' ? FOR_VECTORS : {}),
      ...scores,
    };
  const sent = body.length === 0 && !isIndex ? undefined : stringifyJson(json);
  return sendTranslated(call, sent, translator, gateway);
};

export const putMapping: GatewayAction = async (call, gateway) => {
  const { body, json: given } = await readDefinition(call);
  const json = untyped(given, call);
  if (json === given && !hasVectors(json) && !body.includes(FLATTENED)) return gateway.upstream.forward(call, { body });
  if (hasVectors(json)) await checkPlugin(call, gateway);
  const targets = (await gateway.indices.find(call.params.index, call)) ?? [];
  const allowsGraphs = targets.every(({ settings }) => member(settings, 'index', 'knn') === 'true');
  const translator = translatorFor(
    targets.length > 0 ? fromRemoteSettings(targets[0].settings) : { 'index.vector': 'true' },
    allowsGraphs,
    gateway,
  );
  translator.translate(json);
  // The cluster cannot tell if what it was not told has changed.
  for (const [name, mapping] of translator.byName)
    for (const known of targets.flatMap((target) => writtenMappingOf(target, name) ?? []))
      mergeProperties(parseProperty(name, known), parseProperty(name, mapping), name);
  return sendTranslated(call, stringifyJson(json), translator, gateway);
};

function writtenMappingOf({ vectors, semanticMapping = {} }: RemoteIndex, name: string): JsonObject | undefined {
  if (name.startsWith(`${INFERENCE_FIELDS}.`)) return undefined;
  return (vectors.get(name) ?? semanticFieldsOf(semanticMapping).find((field) => field.name === name))?.mapping;
}

export const putSettings: GatewayAction = async (call, gateway) => {
  const { upstream } = gateway;
  const { body, json } = await readDefinition(call);
  const given = member(json, 'settings') ?? json;
  const carried = await carryingPolicies(given, call, gateway);
  const changes = changesIn(carried ?? given);
  if (!carried && !hasOwnSettings(changes)) return upstream.forward(call, { body });
  const remote = toRemoteSettings(changes);
  const fixed = [...changes.keys()].filter(
    (name) => carriedName(name) in remote && !findSetting(name, 'index')?.dynamic,
  );
  if (fixed.length > 0) throw illegalArgument(`Can't update non dynamic settings [[${fixed.join(', ')}]]`);
  return upstream.forward(call, { body: stringifyJson(remote) });
};

/** For the calls that show mappings or index settings. */
export const describe: GatewayAction = (call, { upstream, state }) => {
  const flat = new Params(call.params, call.url).boolean('flat_settings') ?? false;
  if (call.params.include_type_name === 'true')
    throw notOnCluster('A reply with [include_type_name]', 'leave the parameter out');
  let path = pathOf(call);
  const names = call.action === 'indices.getSettings' ? call.params.name?.split(',') : undefined;
  if (names) {
    const carried = names.flatMap((name) => (name.startsWith('index.') ? [carriedName(name)] : []));
    const wanted = [...names, ...carried, ...(carried.length > 0 ? [`${CARRIER}added`] : [])];
    path = `${path.slice(0, path.indexOf('/_settings/'))}/_settings/${encodeURIComponent(wanted.join())}${queryOf(path)}`;
  }
  return upstream.forwardAndEdit(call, { path }, (json) => asWritten(json, flat, state));
};

/** Comments of the kind that only Ballast reads are gone from the bytes once they have been parsed. */
async function readDefinition(call: Call): Promise<{ body: Buffer; json: Json }> {
  const body = await call.readBody();
  if (body.length > LARGEST_BODY)
    throw illegalArgument(`mappings and settings may be at most [${LARGEST_BODY}] bytes long`);
  return { body, json: body.length === 0 ? parseJson('{}') : jsonIn(body) };
}

function untyped(mapping: Json, { params }: Call): Json {
  return (params.include_type_name === 'true' ? member(mapping, '_doc') : undefined) ?? mapping;
}

function translatorFor(settings: Settings, allowsGraphs: boolean, gateway: GatewayParts): MappingTranslator {
  return new MappingTranslator({ settings, allowsGraphs, engine: readSetting(gateway.settings, 'cluster.knn_engine') });
}

/** The users' mappings are stored first, so no field of the cluster's ever names one that is not there. */
async function sendTranslated(
  call: Call,
  body: string | undefined,
  { originals, warnings }: MappingTranslator,
  { upstream, state }: GatewayParts,
): Promise<Reply> {
  const known = originals.size > 0 && (await state.refresh()).dialectFields;
  if (known && [...originals.keys()].some((key) => !known.has(key))) {
    const hadSemanticFields = hasSemanticFields(state.current);
    await state.change(({ dialectFields }) => originals.forEach((text, key) => dialectFields.set(key, text)));
    // Until the other gateways have seen the first such field, they would pass its writes on without embeddings.
    if (!hadSemanticFields && hasSemanticFields(state.current)) await state.spread();
  }
  const flat = call.params.flat_settings === 'true';
  const reply = await (call.action.includes('simulate')
    ? upstream.forwardAndEdit(call, { body }, (json) => asWritten(json, flat, state))
    : upstream.forward(call, { body }));
  const warning = [...warnings].map((text) => `299 Ballast "${text.replace(/[^ !#-[\]-~]/g, '?')}"`).join(', ');
  return warning.length === 0 ? reply : { ...reply, headers: { ...reply.headers, warning } };
}

function checkClusterKeys(settings: Settings): void {
  const [sorted, clustered] = ['index.sort.field', 'index.cluster.field'].map((name) =>
    [settings[name] ?? []].flat().flatMap((each) => each.split(',')),
  );
  const stray = clustered.find((name) => !sorted.includes(name));
  if (stray !== undefined)
    throw illegalArgument(`[index.cluster.field] must be a subset of [index.sort.field], which lacks [${stray}]`);
}

/** A cluster that has the plug-in for policies knows their settings, and may have policies of its own that read them. */
async function carryingPolicies(
  settings: Json | undefined,
  call: Call,
  gateway: GatewayParts,
): Promise<JsonObject | undefined> {
  const isForPolicies = (name: string): boolean => Object.hasOwn(LIFECYCLE_INDEX_SETTINGS, name);
  const changes = [...changesIn(settings)];
  if (
    !changes.some(([name]) => isForPolicies(name)) ||
    !(await nodeWithout('opensearch-index-management', call, gateway))
  )
    return undefined;
  return Object.fromEntries(
    changes.map(([name, value]) => [isForPolicies(name) ? carriedName(name) : name, value as Json]),
  );
}

async function nodeWithout(
  plugin: string,
  call: Call,
  { indices, upstream }: GatewayParts,
): Promise<JsonObject | undefined> {
  const ask = async (): Promise<Json> =>
    (await upstream.ask('GET /_nodes/plugins?filter_path=nodes.*.name,nodes.*.plugins.name', undefined, { call })).json;
  const nodes = entriesIn(member(await indices.remembered('plugins', ask), 'nodes')).map(
    ([, node]) => node as JsonObject,
  );
  return nodes.find(({ plugins = [] }) => !stringifyJson(plugins).includes(`"${plugin}"`));
}

async function checkPlugin(call: Call, gateway: GatewayParts): Promise<void> {
  const lacking = await nodeWithout('opensearch-knn', call, gateway);
  if (lacking)
    throw notOnCluster(
      'Vector search without the k-NN plug-in',
      `install [opensearch-knn] on node [${lacking.name as string}]`,
    );
}
