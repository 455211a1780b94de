import type { ApiError } from '../common/errors.ts';
import type { JsonOutputObject } from './value.ts';

/** An error with its chain of causes, as it stands in a bulk item. */
export function renderCause(error: ApiError): JsonOutputObject {
  return { ...summarize(error), caused_by: error.cause && renderCause(error.cause) };
}

/** The whole body of an error response. */
export function renderError(error: ApiError): JsonOutputObject {
  return { error: { root_cause: [summarize(rootCauseOf(error))], ...renderCause(error) }, status: error.status };
}

function summarize(error: ApiError): JsonOutputObject {
  return { type: error.type, reason: error.message, ...error.details };
}

/** As in OpenSearch, errors that only say where another happened are looked through; all others stand for themselves. */
function rootCauseOf(error: ApiError): ApiError {
  if (!error.cause) return error;
  if (error.type === 'search_phase_execution_exception') return error.cause;
  if (error.type === 'mapper_parsing_exception' && /^pars(e|ing)_exception$/.test(error.cause.type)) return error.cause;
  const wrapsParseError = ['x_content_parse_exception', 'parsing_exception'].includes(error.cause.type);
  return error.type === 'x_content_parse_exception' && wrapsParseError ? rootCauseOf(error.cause) : error;
}
