export const TASK_ROUTES = {
  'tasks.list': ['GET /_tasks'],
  'tasks.get': ['GET /_tasks/{task_id}'],
  'tasks.cancel': ['POST /_tasks/_cancel', 'POST /_tasks/{task_id}/_cancel'],
  'cat.tasks': ['GET /_cat/tasks'],
  reindex: ['POST /_reindex'],
  updateByQuery: ['POST /{index}/_update_by_query'],
  deleteByQuery: ['POST /{index}/_delete_by_query'],
  rethrottle: [
    'POST /_reindex/{task_id}/_rethrottle',
    'POST /_update_by_query/{task_id}/_rethrottle',
    'POST /_delete_by_query/{task_id}/_rethrottle',
  ],
} as const;
