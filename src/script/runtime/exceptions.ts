import { ApiError, type ErrorType } from '../../common/errors.ts';
import { JavaObject } from '../values.ts';
import { spend } from './run.ts';

/** Each exception that scripts can name, with its package and its parent. */
export const EXCEPTIONS = {
  Exception: ['java.lang', 'Object'],
  RuntimeException: ['java.lang', 'Exception'],
  ArithmeticException: ['java.lang', 'RuntimeException'],
  ClassCastException: ['java.lang', 'RuntimeException'],
  IllegalArgumentException: ['java.lang', 'RuntimeException'],
  IllegalStateException: ['java.lang', 'RuntimeException'],
  IndexOutOfBoundsException: ['java.lang', 'RuntimeException'],
  ArrayIndexOutOfBoundsException: ['java.lang', 'IndexOutOfBoundsException'],
  StringIndexOutOfBoundsException: ['java.lang', 'IndexOutOfBoundsException'],
  NegativeArraySizeException: ['java.lang', 'RuntimeException'],
  NullPointerException: ['java.lang', 'RuntimeException'],
  NumberFormatException: ['java.lang', 'IllegalArgumentException'],
  UnsupportedOperationException: ['java.lang', 'RuntimeException'],
  ConcurrentModificationException: ['java.util', 'RuntimeException'],
  NoSuchElementException: ['java.util', 'RuntimeException'],
  IllegalFormatException: ['java.util', 'IllegalArgumentException'],
  ParseException: ['java.text', 'Exception'],
  DateTimeException: ['java.time', 'RuntimeException'],
  DateTimeParseException: ['java.time.format', 'DateTimeException'],
  UnsupportedTemporalTypeException: ['java.time.temporal', 'DateTimeException'],
  ZoneRulesException: ['java.time.zone', 'DateTimeException'],
} as const;

export type ExceptionName = keyof typeof EXCEPTIONS;

/** Recording a stack takes as long as this many steps. */
const STEPS_PER_THROW = 500;

/** A Java exception travels as the error that OpenSearch would report it as. */
export function thrown(name: ExceptionName, message = ''): ApiError {
  spend(STEPS_PER_THROW);
  const type = name.replace(/(?<=.)[A-Z]/g, '_$&').toLowerCase() as ErrorType;
  return new ApiError(type, message, { status: 400 });
}

export function nullPointer(what: string): ApiError {
  return thrown('NullPointerException', `Cannot ${what} because the value is null`);
}

export class JavaException extends JavaObject {
  constructor(
    readonly name: ExceptionName,
    readonly message: string,
  ) {
    super();
  }

  /** Undefined for what a script may not catch, such as the end of its budget or a page that must be waited for. */
  static of(error: unknown): JavaException | undefined {
    if (!(error instanceof ApiError)) return undefined;
    const name = error.type.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase());
    const isCatchable = Object.hasOwn(EXCEPTIONS, name) && error.status === 400;
    return isCatchable ? new JavaException(name as ExceptionName, error.message) : undefined;
  }

  get className(): string {
    return `${EXCEPTIONS[this.name][0]}.${this.name}`;
  }

  toString(): string {
    return this.message === '' ? this.className : `${this.className}: ${this.message}`;
  }
}
