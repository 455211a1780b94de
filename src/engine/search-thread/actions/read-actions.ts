import type { Action } from '../../../backend/actions.ts';
import { analyze } from './analyze.ts';
import { explain } from './explain.ts';
import { fieldCaps } from './field-caps.ts';
import { getFieldMapping } from './field-mapping.ts';
import type { ReadAction } from './read-action.ts';
import { renderTemplate, renderSearch } from './render-template.ts';
import { getScript, executeScript, listContexts, listLanguages } from './scripts.ts';
import { validateQuery } from './validate-query.ts';
import { clearKnnCache, clearVectorCache, measureVectorCache, warmUp } from './vector-cache.ts';

/** What a search thread answers besides searches. */
export const READ_ACTIONS: Partial<Record<Action, ReadAction>> = {
  explain,
  validateQuery,
  fieldCaps,
  'indices.getFieldMapping': getFieldMapping,
  'indices.analyze': analyze,
  'scripts.get': getScript,
  'scripts.languages': listLanguages,
  'scripts.contexts': listContexts,
  'scripts.execute': executeScript,
  'vector.warmUp': warmUp,
  'vector.clearCache': clearVectorCache,
  'vector.knnClearCache': clearKnnCache,
  'vector.stats': measureVectorCache,
  renderTemplate,
  searchTemplate: renderSearch,
};
