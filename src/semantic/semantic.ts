import type { Backend } from '../backend/backend.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import type { Models } from '../models/models.ts';
import { ENDPOINT_ACTIONS } from './endpoint-actions.ts';
import { MAPPING_ACTIONS } from './mapping-actions.ts';
import { MODEL_ACTIONS } from './model-actions.ts';
import { SEARCH_ACTIONS } from './search/search-actions.ts';
import type { SemanticActions } from './semantic-parts.ts';

const ACTIONS: SemanticActions = { ...ENDPOINT_ACTIONS, ...MAPPING_ACTIONS, ...MODEL_ACTIONS, ...SEARCH_ACTIONS };

/** Search by meaning. It turns texts into vectors and retrievers into plain searches, so the backend knows no model. */
export function withSemantic(below: Backend, host: FeatureHost, models: Models): Backend {
  const parts = { below, host, models };
  return {
    execute: (call) => ACTIONS[call.action]?.(call, parts) ?? below.execute(call),
    async close() {
      await below.close().finally(() => models.close());
    },
  };
}
