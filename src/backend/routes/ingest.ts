export const INGEST_ROUTES = {} as const;
