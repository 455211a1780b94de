/** Every error type that a client can see, with its HTTP status. The names are OpenSearch's, where it has one. */
const STATUS_BY_TYPE = {
  action_request_validation_exception: 400,
  aggregation_execution_exception: 400,
  aggregation_initialization_exception: 400,
  date_time_exception: 400,
  index_closed_exception: 400,
  invalid_alias_name_exception: 400,
  invalid_index_template_exception: 400,
  script_exception: 400,
  general_script_exception: 400,
  mapper_exception: 400,
  routing_missing_exception: 400,
  document_source_missing_exception: 400,
  arithmetic_exception: 400,
  array_index_out_of_bounds_exception: 400,
  class_cast_exception: 400,
  index_out_of_bounds_exception: 400,
  string_index_out_of_bounds_exception: 400,
  null_pointer_exception: 400,
  no_such_element_exception: 400,
  concurrent_modification_exception: 400,
  unsupported_operation_exception: 400,
  runtime_exception: 400,
  pattern_syntax_exception: 400,
  painless_error: 400,
  painless_explain_error: 400,
  mustache_exception: 400,
  too_complex_to_determinize_exception: 400,
  search_exception: 400,
  search_parse_exception: 400,
  status_exception: 400,
  date_time_parse_exception: 400,
  find_match: 400,
  illegal_argument_exception: 400,
  illegal_state_exception: 400,
  input_coercion_exception: 400,
  invalid_index_name_exception: 400,
  invalid_snapshot_name_exception: 400,
  snapshot_in_progress_exception: 400,
  json_e_o_f_exception: 400,
  json_parse_exception: 400,
  mapper_parsing_exception: 400,
  named_object_not_found_exception: 400,
  number_format_exception: 400,
  parse_exception: 400,
  parsing_exception: 400,
  query_shard_exception: 400,
  resource_already_exists_exception: 400,
  search_phase_execution_exception: 400,
  settings_exception: 400,
  strict_dynamic_mapping_exception: 400,
  task_cancelled_exception: 400,
  too_many_clauses: 400,
  validation_exception: 400,
  x_content_parse_exception: 400,
  zone_rules_exception: 400,
  security_exception: 403,
  document_missing_exception: 404,
  aliases_not_found_exception: 404,
  index_not_found_exception: 404,
  index_template_missing_exception: 404,
  no_such_node_exception: 404,
  resource_not_found_exception: 404,
  repository_missing_exception: 404,
  search_context_missing_exception: 404,
  snapshot_missing_exception: 404,
  version_conflict_engine_exception: 409,
  content_too_long_exception: 413,
  circuit_breaking_exception: 429,
  cluster_block_exception: 429,
  rejected_execution_exception: 429,
  exception: 500,
  fail_processor_exception: 500,
  ingest_processor_exception: 500,
  failed_node_exception: 500,
  /** Not a 502, which clients take as leave to send the write again. */
  write_outcome_unknown_exception: 500,
  timeout_exception: 504,
  i_o_exception: 500,
  repository_exception: 500,
  repository_verification_exception: 500,
  snapshot_exception: 500,
  snapshot_restore_exception: 500,
  connect_transport_exception: 502,
  corrupt_index_exception: 503,
  flow_control_exception: 503,
  node_closed_exception: 503,
  too_many_buckets_exception: 503,
} as const;

export type ErrorType = keyof typeof STATUS_BY_TYPE;

/** Extra members of an error's body, such as `index` or `line`. */
export interface ErrorDetails {
  readonly [name: string]: string | number | boolean | readonly string[] | ErrorDetails;
}

/** An error as plain data, so that it can cross threads. */
export interface ErrorData {
  readonly type: ErrorType;
  readonly reason: string;
  readonly status: number;
  readonly details: ErrorDetails;
  readonly cause?: ErrorData;
}

export interface ApiErrorOptions {
  readonly details?: ErrorDetails;
  readonly cause?: ApiError;
  /** Only where OpenSearch answers one type with several statuses. */
  readonly status?: number;
}

/** A failure whose cause is known and can be told to the client. */
export class ApiError extends Error {
  readonly type: ErrorType;
  readonly status: number;
  readonly details: ErrorDetails;
  override readonly cause: ApiError | undefined;

  constructor(type: ErrorType, reason: string, options: ApiErrorOptions = {}) {
    super(reason);
    this.type = type;
    this.status = options.status ?? STATUS_BY_TYPE[type];
    this.details = options.details ?? {};
    this.cause = options.cause;
  }

  static from(error: unknown): ApiError {
    if (error instanceof ApiError) return error;
    const unexpected = new ApiError('exception', messageOf(error));
    if (error instanceof Error) unexpected.stack = error.stack;
    return unexpected;
  }

  static fromData({ type, reason, status, details, cause }: ErrorData): ApiError {
    return new ApiError(type, reason, { status, details, cause: cause && ApiError.fromData(cause) });
  }

  toData(): ErrorData {
    const { type, message: reason, status, details } = this;
    return { type, reason, status, details, cause: this.cause?.toData() };
  }
}

/** Stops the server from starting, or ends a command. Its message is one line that is shown as it is. */
export class StartupError extends Error {}

export function illegalArgument(reason: string): ApiError {
  return new ApiError('illegal_argument_exception', reason);
}

/** For what OpenSearch accepts and Ballast does not: it is refused by name, never ignored. */
export function unsupported(what: string): ApiError {
  return illegalArgument(`${what} is not supported by Ballast`);
}

export function validationFailed(...problems: string[]): ApiError {
  const numbered = problems.map((problem, i) => `${i + 1}: ${problem};`).join('');
  return new ApiError('action_request_validation_exception', `Validation Failed: ${numbered}`);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a system error, such as `ENOSPC`. */
export function systemCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
