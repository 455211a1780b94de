import { GATEWAY_ROUTES } from './routes/gateway.ts';
import { ADMINISTRATION_ROUTES } from './routes/administration.ts';
import { COLD_ROUTES } from './routes/cold.ts';
import { DOCUMENT_ROUTES } from './routes/documents.ts';
import { GUARD_ROUTES } from './routes/guard.ts';
import { INGEST_ROUTES } from './routes/ingest.ts';
import { MONITORING_ROUTES } from './routes/monitoring.ts';
import { REPLICATION_ROUTES } from './routes/replication.ts';
import { SCRIPT_ROUTES } from './routes/scripts.ts';
import { SEARCH_ROUTES } from './routes/search.ts';
import { TASK_ROUTES } from './routes/tasks.ts';
import { VECTOR_ROUTES } from './routes/vectors.ts';
import { MODEL_ROUTES } from './routes/models.ts';
import { LIFECYCLE_ROUTES } from './routes/lifecycle.ts';
import { SNAPSHOT_ROUTES } from './routes/snapshots.ts';

/** Every API action with its routes. A path's `{name}` parts become parameters of the call. */
export const ACTIONS = {
  ...ADMINISTRATION_ROUTES,
  ...COLD_ROUTES,
  ...DOCUMENT_ROUTES,
  ...GATEWAY_ROUTES,
  ...GUARD_ROUTES,
  ...INGEST_ROUTES,
  ...LIFECYCLE_ROUTES,
  ...MODEL_ROUTES,
  ...MONITORING_ROUTES,
  ...REPLICATION_ROUTES,
  ...SCRIPT_ROUTES,
  ...SEARCH_ROUTES,
  ...SNAPSHOT_ROUTES,
  ...TASK_ROUTES,
  ...VECTOR_ROUTES,
} as const;

export type Action = keyof typeof ACTIONS;
