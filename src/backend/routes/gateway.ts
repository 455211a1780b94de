export const GATEWAY_ROUTES = {
  'gateway.status': ['GET /_ballast/gateway'],
} as const;
