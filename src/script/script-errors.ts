import { ApiError, type ErrorType } from '../common/errors.ts';
import { CompileError } from './syntax/tree.ts';

/** How much of the source is shown on each side of a compile error. */
const SNIPPET_REACH = 25;
const MAX_MESSAGE_LENGTH = 10_000;

/** `name` is the id of a stored script, and else the source. */
export interface ScriptText {
  readonly name: string;
  readonly source: string;
}

/** Errors that are not the script's fault are given back as they are. */
export function compileFailure(error: unknown, script: ScriptText): unknown {
  const cause = causeOf(error);
  if (!cause) return error;
  const at = error instanceof CompileError ? error.at : 0;
  const [start, end] = [Math.max(0, at - SNIPPET_REACH), Math.min(script.source.length, at + SNIPPET_REACH)];
  const [before, after] = [start > 0 ? '... ' : '', end < script.source.length ? ' ...' : ''];
  return scriptException('compile error', cause, script, { offset: at, start, end }, before, after);
}

export function runtimeFailure(
  error: unknown,
  script: ScriptText,
  at: number,
  statementStarts: readonly number[],
): unknown {
  const cause = causeOf(error);
  if (!cause) return error;
  let [start, end] = [0, script.source.length];
  for (const offset of statementStarts) {
    if (offset <= at) start = Math.max(start, offset);
    else end = Math.min(end, offset);
  }
  return scriptException('runtime error', cause, script, { offset: at, start, end });
}

function causeOf(error: unknown): ApiError | undefined {
  if (error instanceof ApiError) return error.status === 400 ? shortened(error) : undefined;
  if (!(error instanceof RangeError)) return undefined;
  if (!error.message.includes('call stack')) return new ApiError('illegal_argument_exception', error.message);
  return new ApiError('stack_overflow_error' as ErrorType, 'the script is nested or recurses too deeply', {
    status: 400,
  });
}

/** A message may quote any text that a script has made. */
function shortened(error: ApiError): ApiError {
  const { type, message, status, details } = error;
  if (message.length <= MAX_MESSAGE_LENGTH) return error;
  return new ApiError(type, `${message.slice(0, MAX_MESSAGE_LENGTH)}...`, { status, details });
}

function scriptException(
  reason: string,
  cause: ApiError,
  { name, source }: ScriptText,
  position: { offset: number; start: number; end: number },
  before = '',
  after = '',
): ApiError {
  const { offset, start, end } = position;
  const stack = [before + source.slice(start, end) + after, `${' '.repeat(before.length + offset - start)}^---- HERE`];
  const details = { script_stack: stack, script: name, lang: 'painless', position };
  return new ApiError('script_exception', reason, { details, cause });
}
