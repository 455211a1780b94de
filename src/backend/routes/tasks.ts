export const TASK_ROUTES = {} as const;
