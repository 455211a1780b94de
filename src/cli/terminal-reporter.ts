import { SingleBar } from 'cli-progress';
import type { Reporter } from '../client/reporter.ts';
import { printable } from './printable.ts';

/** Where there is no terminal, the bar is a line every few seconds. */
export function terminalReporter(): Reporter {
  const format = '{bar} {percentage}% | {value}/{total} | {eta_formatted} left | {label}';
  const bar = new SingleBar({
    format,
    barsize: 25,
    noTTYOutput: true,
    notTTYSchedule: 5000,
    clearOnComplete: true,
    linewrap: true,
  });
  let left = 0;
  return {
    note(text) {
      // The bar is drawn again below it.
      if (bar.isActive && process.stderr.isTTY) process.stderr.write('\r\x1b[K');
      console.log(printable(text));
    },
    start(label, done, total) {
      left = Math.max(total - done, 0);
      bar.start(total, total - left, { label: printable(label) });
    },
    advance(count) {
      // Some are sent again after an interruption.
      const step = Math.min(count, left);
      left -= step;
      bar.increment(step);
    },
    stop: () => bar.stop(),
  };
}
