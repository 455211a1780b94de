import { ApiError } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';
import type { Settings } from '../settings/settings.ts';

/** The parameter that bounds how long a search may run. */
export const CANCEL_AFTER = 'cancel_after_time_interval';

/** A timer that is set for longer fires at once. */
export const LONGEST_TIMER_MILLIS = 2 ** 31 - 1;

/** The interval that a search asks for, or else the node's, if there is one. */
export function intervalOf(params: Readonly<Record<string, string>>, settings: Settings): string | undefined {
  return params[CANCEL_AFTER] ?? settings['search.cancel_after_time_interval']?.toString();
}

/** Calls `cancel` once `interval` has passed, unless that is -1 or the timer is cleared. */
export function cancelAfter(interval: string, cancel: (error: ApiError) => void): NodeJS.Timeout | undefined {
  const millis = parseDuration(interval, CANCEL_AFTER);
  if (millis <= 0 || millis > LONGEST_TIMER_MILLIS) return undefined;
  const reason = `cancelled task with reason: Cancellation timeout of ${interval} is expired`;
  return setTimeout(() => cancel(new ApiError('task_cancelled_exception', reason)), millis);
}
