import { ApiError, unsupported, type ErrorType } from '../common/errors.ts';
import {
  emptyRecord,
  isJsonObject,
  isJsonScalar,
  tokenNameOf,
  type Json,
  type JsonObject,
  type JsonScalar,
} from '../json/value.ts';
import { toBoolean, toDouble, toInteger } from './scalars.ts';

/** Reads the members of one object of a request by type. `finish` refuses any that nobody read. */
export class Members {
  private source: JsonObject;
  private readonly taken: string[] = [];

  /** `owner` names the object in messages. OpenSearch's parsers differ in the type of their errors. */
  constructor(
    json: Json,
    readonly owner: string,
    private readonly errorType: ErrorType = 'parsing_exception',
  ) {
    if (!isJsonObject(json)) throw this.error(`expected an object but found [${tokenNameOf(json)}]`);
    this.source = json;
  }

  error(problem: string, cause?: ApiError): ApiError {
    return new ApiError(this.errorType, `[${this.owner}] ${problem}`, { cause });
  }

  /** Makes members that are null count as absent. */
  skipNulls(): this {
    const given = emptyRecord<Json>();
    for (const name in this.source) if (this.source[name] !== null) given[name] = this.source[name];
    this.source = given;
    return this;
  }

  /** A member of any type, null included. */
  any(name: string): Json | undefined {
    const value = this.source[name];
    if (value !== undefined) this.taken.push(name);
    return value;
  }

  scalar(name: string): JsonScalar | undefined {
    const value = this.any(name);
    if (value === undefined || isJsonScalar(value)) return value;
    throw this.wrongType(name, value);
  }

  string(name: string): string | undefined {
    return this.converted(name, String);
  }

  double(name: string): number | undefined {
    return this.converted(name, toDouble);
  }

  integer(name: string): number | undefined {
    return this.converted(name, toInteger);
  }

  boolean(name: string): boolean | undefined {
    return this.converted(name, toBoolean);
  }

  object(name: string): JsonObject | undefined {
    const value = this.any(name);
    if (value === undefined || isJsonObject(value)) return value;
    throw this.wrongType(name, value);
  }

  /** An array, or one value that stands for an array of one. */
  list(name: string): Json[] | undefined {
    const value = this.any(name);
    return value === undefined || Array.isArray(value) ? value : [value];
  }

  objects(name: string): JsonObject[] | undefined {
    return this.list(name)?.map((value) => {
      if (isJsonObject(value)) return value;
      throw this.wrongType(name, value);
    });
  }

  strings(name: string): string[] | undefined {
    return this.list(name)?.map((value) => {
      if (isJsonScalar(value)) return String(value);
      throw this.wrongType(name, value);
    });
  }

  /** One of some words, in any case. */
  choice<Word extends string>(
    name: string,
    words: readonly Word[],
    errorType: ErrorType = 'illegal_argument_exception',
  ): Word | undefined {
    return this.converted(name, (value) => {
      const word = words.find((candidate) => candidate === String(value).toLowerCase());
      if (word) return word;
      throw new ApiError(errorType, `[${name}] must be one of [${words.join(', ')}], not [${value}]`);
    });
  }

  /** Runs the parser of a member's contents, and wraps its errors as this kind of object does in OpenSearch. */
  within<T>(name: string, parse: () => T): T {
    try {
      return parse();
    } catch (error) {
      if (this.errorType !== 'x_content_parse_exception' || !(error instanceof ApiError)) throw error;
      // Many clients show only the outermost reason, so it repeats the innermost.
      let innermost = error;
      while (innermost.type === 'x_content_parse_exception' && innermost.cause) innermost = innermost.cause;
      throw this.error(`failed to parse field [${name}]: ${innermost.message}`, error);
    }
  }

  /** The names that have not been read. */
  remaining(): string[] {
    return Object.keys(this.source).filter((name) => !this.taken.includes(name));
  }

  /** `notSupported` are members that OpenSearch knows, and so deserve a better message than a misspelling does. */
  finish(notSupported: readonly string[] = []): void {
    for (const name in this.source) {
      if (this.taken.includes(name)) continue;
      if (notSupported.includes(name)) throw unsupported(`[${name}] in [${this.owner}]`);
      throw this.error(`unknown field [${name}]`);
    }
  }

  private converted<T>(name: string, convert: (value: JsonScalar) => T): T | undefined {
    const value = this.scalar(name);
    return value === undefined ? undefined : this.within(name, () => convert(value));
  }

  private wrongType(name: string, value: Json): ApiError {
    return this.error(`${name} doesn't support values of type: ${tokenNameOf(value)}`);
  }
}
