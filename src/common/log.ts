export type LogLevel = 'debug' | 'info' | 'warn' | 'error';

/** The part of a pino logger that Ballast uses. Users' text goes in `fields`, never in `message`. */
export type Logger = Record<LogLevel, (fields: object, message: string) => void>;
