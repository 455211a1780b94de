import type { Action } from '../../backend/actions.ts';
import { deleteAlias, putAlias, updateAliases } from '../aliases/alias-actions.ts';
import { putClusterSettings } from '../cluster-settings/put-cluster-settings.ts';
import { deleteDataStream, putDataStream } from '../data-streams/data-stream-actions.ts';
import { attachIndex, listAttachable } from '../freezing/attach.ts';
import { createIndex, deleteIndex } from '../index-life/create-and-delete.ts';
import { clearCache, flush, forceMerge, refresh } from '../index-life/maintenance.ts';
import { resize } from '../index-life/resize.ts';
import { rollOver } from '../index-life/rollover.ts';
import { addBlock, closeIndex, openIndex, putMapping, putSettings } from '../index-life/schema-changes.ts';
import { createSnapshot } from '../snapshots/create-snapshot.ts';
import {
  catRepositories,
  cleanUpRepository,
  deleteRepository,
  getRepositories,
  putRepository,
  verifyRepository,
} from '../snapshots/repository-actions.ts';
import { restoreSnapshot } from '../snapshots/restore-snapshot.ts';
import {
  catSnapshots,
  deleteSnapshots,
  getRecoveries,
  getSnapshots,
  snapshotStatus,
} from '../snapshots/snapshot-actions.ts';
import { deleteComponentTemplate, putComponentTemplate } from '../templates/component-template-actions.ts';
import { deleteIndexTemplate, putIndexTemplate } from '../templates/index-template-actions.ts';
import { deleteLegacyTemplate, putLegacyTemplate } from '../templates/legacy-template-actions.ts';
import { simulateIndex, simulateTemplate } from '../templates/simulate.ts';
import { buildLazyGraphs, trainDictionary } from '../vectors/build-actions.ts';
import { listDictionaries, registerDictionary, unregisterDictionary } from '../vectors/dictionary-actions.ts';
import { bulk, createDocument, deleteDocument, indexDocument, updateDocument } from './document-actions.ts';
import { getDocument, getSource, multiGet } from './get-actions.ts';
import { deleteScript, putScript } from './script-actions.ts';
import type { WriteAction } from './write-action.ts';

export const WRITE_ACTIONS: Partial<Record<Action, WriteAction>> = {
  'indices.create': createIndex,
  'indices.delete': deleteIndex,
  'indices.putMapping': putMapping,
  'indices.putSettings': putSettings,
  'indices.refresh': refresh,
  'indices.flush': flush,
  'indices.forceMerge': forceMerge,
  'indices.clearCache': clearCache,
  'indices.open': openIndex,
  'indices.close': closeIndex,
  'indices.addBlock': addBlock,
  'indices.attach': attachIndex,
  'cold.attachable': listAttachable,
  'indices.rollover': rollOver,
  'indices.shrink': resize('shrink'),
  'indices.split': resize('split'),
  'indices.clone': resize('clone'),
  'aliases.put': putAlias,
  'aliases.delete': deleteAlias,
  'aliases.update': updateAliases,
  'legacyTemplates.put': putLegacyTemplate,
  'legacyTemplates.delete': deleteLegacyTemplate,
  'componentTemplates.put': putComponentTemplate,
  'componentTemplates.delete': deleteComponentTemplate,
  'indexTemplates.put': putIndexTemplate,
  'indexTemplates.delete': deleteIndexTemplate,
  'indexTemplates.simulate': simulateTemplate,
  'indexTemplates.simulateIndex': simulateIndex,
  'dataStreams.create': putDataStream,
  'dataStreams.delete': deleteDataStream,
  'cluster.putSettings': putClusterSettings,
  index: indexDocument,
  create: createDocument,
  update: updateDocument,
  delete: deleteDocument,
  bulk,
  get: getDocument,
  getSource,
  mget: multiGet,
  'scripts.put': putScript,
  'scripts.delete': deleteScript,
  'snapshot.putRepository': putRepository,
  'snapshot.getRepositories': getRepositories,
  'snapshot.deleteRepository': deleteRepository,
  'snapshot.verify': verifyRepository,
  'snapshot.cleanUp': cleanUpRepository,
  'snapshot.create': createSnapshot,
  'snapshot.get': getSnapshots,
  'snapshot.delete': deleteSnapshots,
  'snapshot.status': snapshotStatus,
  'snapshot.restore': restoreSnapshot,
  'cat.repositories': catRepositories,
  'cat.snapshots': catSnapshots,
  'indices.recovery': getRecoveries,
  'vector.register': registerDictionary,
  'vector.dictionaries': listDictionaries,
  'vector.unregister': unregisterDictionary,
  'vector.train': trainDictionary,
  'vector.build': buildLazyGraphs,
};
