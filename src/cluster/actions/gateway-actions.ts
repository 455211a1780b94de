import { COLD_ACTIONS } from '../cold/cold-actions.ts';
import { withSpellings } from '../dialects/spellings.ts';
import type { GatewayAction, GatewayActions } from '../gateway-parts.ts';
import { getClusterSettings, putClusterSettings } from '../state/own-settings.ts';
import { checkNamesIn } from '../state/protection.ts';
import { bodyAndPath, jsonIn } from '../upstream.ts';
import { IDENTITY_ACTIONS } from './identity-actions.ts';
import { define, describe, putMapping, putSettings } from './index-actions.ts';
import { multiSearch, reindex, search, searchTemplate } from './search-actions.ts';
import { VECTOR_ACTIONS } from './vector-actions.ts';
import { bulk, writeDocument } from './write-actions.ts';

/** Only a bulk body is long enough to be worth streaming. Any other is read first, so that it can be sent again. */
export const passThrough: GatewayAction = async (call, { upstream }) => {
  const { body, path } = await bodyAndPath(call);
  return upstream.forward(call, { path, body: body.length > 0 ? body : undefined });
};

const readSources: GatewayAction = async (call, gateway) => withSpellings(await passThrough(call, gateway));

const changeAliases: GatewayAction = async (call, { upstream }) => {
  const body = await call.readBody();
  checkNamesIn(jsonIn(body));
  return upstream.forward(call, { body: body.length > 0 ? body : undefined });
};

/** All other actions pass through. */
export const GATEWAY_ACTIONS: GatewayActions = {
  ...IDENTITY_ACTIONS,
  ...VECTOR_ACTIONS,
  ...COLD_ACTIONS,
  'cluster.getSettings': getClusterSettings,
  'cluster.putSettings': putClusterSettings,
  'aliases.put': changeAliases,
  'aliases.update': changeAliases,

  'indices.create': define,
  'indices.rollover': define,
  'indices.shrink': define,
  'indices.split': define,
  'indices.clone': define,
  'legacyTemplates.put': define,
  'componentTemplates.put': define,
  'indexTemplates.put': define,
  'indexTemplates.simulate': define,
  'indexTemplates.simulateIndex': define,
  'indices.putMapping': putMapping,
  'indices.putSettings': putSettings,
  'indices.get': describe,
  'indices.getMapping': describe,
  'indices.getFieldMapping': describe,
  'indices.getSettings': describe,
  'legacyTemplates.get': describe,
  'componentTemplates.get': describe,
  'indexTemplates.get': describe,

  index: writeDocument,
  create: writeDocument,
  update: writeDocument,
  bulk,
  get: readSources,
  getSource: readSources,
  mget: readSources,
  scroll: readSources,
  msearchTemplate: readSources,

  search,
  count: search,
  explain: search,
  validateQuery: search,
  updateByQuery: search,
  deleteByQuery: search,
  msearch: multiSearch,
  searchTemplate,
  reindex,
};
