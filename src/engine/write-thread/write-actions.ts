import type { Action } from '../../backend/actions.ts';
import { bulk, createDocument, deleteDocument, indexDocument, updateDocument } from './document-actions.ts';
import { getDocument, getSource, multiGet } from './get-actions.ts';
import { createIndex, deleteIndex, flush, forceMerge, putMapping, putSettings, refresh } from './index-actions.ts';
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
};
