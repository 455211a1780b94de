import type { MainActions } from '../actions/engine-parts.ts';
import { getAliases } from '../aliases/get-aliases.ts';
import { getClusterSettings } from '../cluster-settings/get-cluster-settings.ts';
import { dataStreamStats, getDataStreams } from '../data-streams/get-data-streams.ts';
import { getComponentTemplates, getIndexTemplates, getLegacyTemplates } from '../templates/get-templates.ts';
import { getIndex, getMapping, getSettings, indexExists } from './describe-indices.ts';
import { resolveNames } from './resolve-names.ts';

/** The administration calls that only read. */
export const DESCRIBE_ACTIONS: MainActions = {
  'indices.get': getIndex,
  'indices.exists': indexExists,
  'indices.getMapping': getMapping,
  'indices.getSettings': getSettings,
  'indices.resolve': resolveNames,
  'aliases.get': getAliases,
  'legacyTemplates.get': getLegacyTemplates,
  'componentTemplates.get': getComponentTemplates,
  'indexTemplates.get': getIndexTemplates,
  'dataStreams.get': getDataStreams,
  'dataStreams.stats': dataStreamStats,
  'cluster.getSettings': getClusterSettings,
};
