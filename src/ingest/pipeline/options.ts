import { ApiError, type ErrorDetails } from '../../common/errors.ts';
import { classNameOf, textOf, type Value, type ValueMap } from '../../script/values.ts';
import { templatedText, templatedValue, type Templated } from './templates.ts';

/** Reads the members of a pipeline or a processor by type, with the errors that OpenSearch has for these. */
export class Options {
  private readonly unread: ValueMap;

  /** `origin` goes into every error. */
  constructor(
    members: ValueMap,
    readonly origin: ErrorDetails = {},
  ) {
    this.unread = new Map(members);
  }

  error(name: string, problem: string): ApiError {
    const details = { ...this.origin, property_name: name };
    return new ApiError('parse_exception', `[${name}] ${problem}`, { details });
  }

  missing(name: string): never {
    throw this.error(name, 'required property is missing');
  }

  /** Null counts as absent. */
  any(name: string): NonNullable<Value> | undefined {
    const value = this.unread.get(name);
    this.unread.delete(name);
    return value ?? undefined;
  }

  string(name: string): string | undefined {
    return this.typed(name, 'a string', (value) => typeof value === 'string');
  }

  requiredString(name: string): string {
    return this.string(name) ?? this.missing(name);
  }

  boolean(name: string, fallback = false): boolean {
    return this.typed(name, 'a boolean', (value) => typeof value === 'boolean') ?? fallback;
  }

  map(name: string): ValueMap | undefined {
    return this.typed(name, 'a map', (value) => value instanceof Map);
  }

  list(name: string): Value[] | undefined {
    return this.typed(name, 'a list', (value) => Array.isArray(value));
  }

  strings(name: string): string[] | undefined {
    return this.list(name)?.map((value) => {
      if (typeof value === 'string') return value;
      throw this.error(name, `must hold only strings, not [${textOf(value)}]`);
    });
  }

  /** A list of strings, or one. */
  oneOrMore(name: string): string[] | undefined {
    const value = this.unread.get(name);
    return typeof value === 'string' ? [this.requiredString(name)] : this.strings(name);
  }

  /** Required unless there is a fallback. */
  template(name: string, fallback?: string): Templated<string> {
    return templatedText(this.string(name) ?? fallback ?? this.missing(name));
  }

  /** A value of any type whose strings are templates. Elasticsearch's `media_type` says how they escape. */
  templatedValue(name: string): Templated<Value> {
    const value = this.any(name) ?? this.missing(name);
    const mediaType = this.string('media_type') ?? 'application/json';
    if (mediaType !== 'application/json' && mediaType !== 'text/plain')
      throw this.error('media_type', `must be [application/json] or [text/plain], not [${mediaType}]`);
    return templatedValue(value, mediaType === 'text/plain' ? 'none' : 'json');
  }

  /** Takes all members that have not been read. */
  rest(): ValueMap {
    const rest = new Map(this.unread);
    this.unread.clear();
    return rest;
  }

  /** Refuses what nobody read. */
  finish(owner: string): void {
    if (this.unread.size === 0) return;
    const names = textOf([...this.unread.keys()]);
    const reason = `${owner} doesn't support one or more provided configuration parameters ${names}`;
    throw new ApiError('parse_exception', reason, { details: this.origin });
  }

  private typed<T extends Value>(name: string, kind: string, is: (value: Value) => value is T): T | undefined {
    const value = this.any(name);
    if (value === undefined || is(value)) return value;
    throw this.error(name, `property isn't ${kind}, but of type [${classNameOf(value)}]`);
  }
}
