import type { IncomingMessage } from 'node:http';
import type { Reply } from '../backend/backend.ts';
import type { ApiError } from '../common/errors.ts';
import { renderError } from '../json/error-body.ts';
import { stringifyJson } from '../json/stringify.ts';

export function errorReply(error: ApiError): Reply {
  return { status: error.status, body: stringifyJson(renderError(error)) };
}

// Requests that reach no action get OpenSearch's short form, in which `error` is plain text.

export function noHandler({ method, url = '' }: IncomingMessage): Reply {
  const error = `no handler found for uri [${url.split('?', 1)[0]}] and method [${method}]`;
  return { status: 400, body: stringifyJson({ error }) };
}

export function otherMethods({ method, url = '' }: IncomingMessage, allowed: readonly string[]): Reply {
  const headers = { allow: allowed.join(',') };
  if (method === 'OPTIONS') return { status: 200, headers: { ...headers, 'content-type': 'text/plain' }, body: '' };
  const error = `Incorrect HTTP method for uri [${url}] and method [${method}], allowed: [${allowed.join(', ')}]`;
  return { status: 405, headers, body: stringifyJson({ error, status: 405 }) };
}

export function unsupportedContentType(contentType = ''): Reply {
  const error = `Content-Type header [${contentType}] is not supported`;
  return { status: 406, body: stringifyJson({ error, status: 406 }) };
}
