import type { Call, Reply } from '../../backend/backend.ts';
import { ApiError } from '../../common/errors.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { isJsonObject, member, type JsonOutput } from '../../json/value.ts';
import { splitMultiSearch } from '../../request/multi-search.ts';
import { mayHaveDialects, SearchTranslator } from '../dialects/searches.ts';
import { withSpellings } from '../dialects/spellings.ts';
import type { GatewayAction, GatewayParts } from '../gateway-parts.ts';
import { checkNamesIn } from '../state/protection.ts';
import { bodyAndPath, jsonIn } from '../upstream.ts';

/** A longer body would hold up the thread that all connections share. */
const LARGEST_TRANSLATED = 8 * 1024 ** 2;

/** For every call whose body has a `query`. */
export const search: GatewayAction = async (call, gateway) => {
  const { body, path } = await bodyAndPath(call);
  const sent = mayHaveDialects(body) ? await translated(body, call, call.params, gateway) : body;
  return withSpellings(await gateway.upstream.forward(call, { path, body: sent.length > 0 ? sent : undefined }));
};

export const multiSearch: GatewayAction = async (call, gateway) => {
  const { body, path } = await bodyAndPath(call);
  const pieces: Buffer[] = [];
  let copiedTo = 0;
  for (const each of mayHaveDialects(body) ? splitMultiSearch(body) : []) {
    if (!mayHaveDialects(each.body)) continue;
    const start = each.body.byteOffset - body.byteOffset;
    pieces.push(
      body.subarray(copiedTo, start),
      await translated(each.body, call, { ...call.params, ...each.params }, gateway),
    );
    copiedTo = start + each.body.length;
  }
  return withSpellings(
    await gateway.upstream.forward(call, { path, body: Buffer.concat([...pieces, body.subarray(copiedTo)]) }),
  );
};

/** Only the cluster has the stored templates, so it renders them first wherever there are vectors to search. */
export const searchTemplate: GatewayAction = async (call, gateway) => {
  const { upstream, indices } = gateway;
  const { body, path } = await bodyAndPath(call);
  const found = await indices.find(call.params.index ?? '', call);
  const hasVectors = found?.some(({ vectors }) => vectors.size > 0);
  const rendered =
    hasVectors &&
    member(await upstream.get('POST /_render/template', body, { call, isRepeatable: true }), 'template_output');
  const text = Buffer.from(rendered ? stringifyJson(rendered) : '');
  if (!mayHaveDialects(text)) return withSpellings(await upstream.forward(call, { path, body }));
  const changes = {
    path: path.replace('/_search/template', '/_search'),
    body: await translated(text, call, call.params, gateway),
  };
  return withSpellings(await upstream.forward(call, changes));
};

export const reindex: GatewayAction = async (call, gateway): Promise<Reply> => {
  const body = await call.readBody();
  const json = body.length <= LARGEST_TRANSLATED ? jsonIn(body) : tooLong();
  checkNamesIn(member(json, 'dest'));
  const source = member(json, 'source');
  if (!mayHaveDialects(body) || !isJsonObject(source) || source.remote !== undefined)
    return gateway.upstream.forward(call, { body });
  const params = { index: [source.index].flat().map(String).join() };
  const changed: JsonOutput = {
    ...(json as object),
    source: await new SearchTranslator({ call, params, body: source }, gateway).translate(),
  };
  return gateway.upstream.forward(call, { body: stringifyJson(changed) });
};

async function translated(text: Buffer, call: Call, params: Call['params'], gateway: GatewayParts): Promise<Buffer> {
  const body = text.length <= LARGEST_TRANSLATED ? jsonIn(text) : tooLong();
  return isJsonObject(body)
    ? Buffer.from(stringifyJson(await new SearchTranslator({ call, params, body }, gateway).translate()))
    : text;
}

function tooLong(): never {
  throw new ApiError('content_too_long_exception', 'a body that the gateway must read may be at most 8mb long');
}
