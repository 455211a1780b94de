import { performance } from 'node:perf_hooks';
import { createContext, Script } from 'node:vm';
import { ApiError, messageOf } from '../../common/errors.ts';

const MAX_MILLIS = 1000;
/** No further match is begun after this long, so each has all of the limit to itself. */
const BATCH_MILLIS = 10;

interface Waiting {
  readonly regex: RegExp;
  readonly text: string;
  /** Is charged with the time that the match takes. */
  readonly account: { millis: number };
  resolve(match: RegExpExecArray | null): void;
  reject(error: ApiError): void;
}

/**
 * A script's timeout is Node's one way to stop a regular expression without ending its thread.
 * This constant is the only script; patterns and texts never become code.
 */
const CALL_WORK = new Script('work()');
const context = createContext({ work: undefined });
const queue: Waiting[] = [];

/** Matches with backtracking, for a limited time. Setting the limit costs more than most matches, so they share it. */
export function matchInTime(regex: RegExp, text: string, account: Waiting['account']): Promise<RegExpExecArray | null> {
  return new Promise((resolve, reject) => {
    if (queue.push({ regex, text, account, resolve, reject }) === 1) setImmediate(runBatch);
  });
}

function runBatch(): void {
  const matches: (RegExpExecArray | null)[] = [];
  const started = performance.now();
  let last = started;
  let latest: RegExp | undefined;
  let problem: string | undefined;
  context.work = () => {
    last = performance.now();
    do {
      const { regex, text, account } = queue[matches.length];
      latest = regex;
      matches.push(regex.exec(text));
      const now = performance.now();
      account.millis += now - last;
      last = now;
    } while (matches.length < queue.length && last - started < BATCH_MILLIS);
  };
  try {
    CALL_WORK.runInContext(context, { timeout: MAX_MILLIS + BATCH_MILLIS });
  } catch (error) {
    const isLate = (error as { code?: string }).code === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    problem = isLate ? `was interrupted after [${MAX_MILLIS}] ms` : `failed: ${messageOf(error)}`;
  }

  queue.splice(0, matches.length).forEach((waiting, i) => waiting.resolve(matches[i]));
  const culprit = problem === undefined ? undefined : queue.shift();
  if (culprit) {
    culprit.account.millis += performance.now() - last;
    culprit.reject(new ApiError('runtime_exception', `grok pattern matching ${problem}`));
  }
  if (queue.length === 0) return;
  // Other pipelines must not wait for every slow document of this one.
  queue.sort((a, b) => Number(a.regex === latest) - Number(b.regex === latest));
  setImmediate(runBatch);
}
