import { createRequire } from 'node:module';
import type pino from 'pino';
import type { Logger, LogLevel } from '../common/log.ts';

const LEVELS = ['debug', 'info', 'warn', 'error', 'off'];

/** Logs JSON lines to standard error. Pino costs 30 ms and 8 MB, so it is loaded with the first line. */
export function createLogger(threshold: LogLevel | 'off'): Logger {
  let logger: pino.Logger | undefined;
  const at = (level: LogLevel): Logger[LogLevel] => {
    if (LEVELS.indexOf(level) < LEVELS.indexOf(threshold)) return () => {};
    return (fields, message) => (logger ??= loadPino())[level](fields, message);
  };
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}

function loadPino(): pino.Logger {
  const create = createRequire(import.meta.url)('pino') as typeof pino;
  const options: pino.LoggerOptions = {
    level: 'debug',
    timestamp: create.stdTimeFunctions.isoTime,
    formatters: { level: (level) => ({ level }) },
  };
  // A log that cannot be written, as on a full disk, must not stop the server.
  return create(
    options,
    create.destination({ fd: 2, sync: true, maxLength: 1 << 20 }).on('error', () => {}),
  );
}
