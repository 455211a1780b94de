import { illegalArgument, unsupported } from '../common/errors.ts';
import { parseDuration } from '../common/units.ts';
import { toBoolean } from './scalars.ts';

/** Every route takes these, and those that they mean something to read them. */
const ALWAYS_ALLOWED = ['human', 'format', 'include_type_name'];

/** Reads a call's URL parameters by type. `finish` refuses any that nobody read. */
export class Params {
  private readonly taken: string[] = [];

  constructor(
    private readonly values: Readonly<Record<string, string>>,
    private readonly url: string,
  ) {}

  string(name: string): string | undefined {
    if (!Object.hasOwn(this.values, name)) return undefined;
    this.taken.push(name);
    return this.values[name];
  }

  /** A part of the route's path. */
  required(name: string): string {
    const value = this.string(name);
    if (value === undefined) throw illegalArgument(`[${name}] is missing`);
    return value;
  }

  list(name: string): string[] | undefined {
    return this.string(name)
      ?.split(',')
      .filter((item) => item !== '');
  }

  /** A parameter with no value is true. */
  boolean(name: string): boolean | undefined {
    const value = this.string(name);
    return value === undefined ? undefined : value === '' || toBoolean(value);
  }

  integer(name: string): number | undefined {
    const value = this.string(name);
    if (value === undefined) return undefined;
    if (/^[+-]?\d+$/.test(value) && Number.isSafeInteger(Number(value))) return Number(value);
    throw illegalArgument(`Failed to parse int parameter [${name}] with value [${value}]`);
  }

  duration(name: string): number | undefined {
    const value = this.string(name);
    return value === undefined ? undefined : parseDuration(value, name);
  }

  choice<Word extends string>(name: string, words: readonly Word[]): Word | undefined {
    const value = this.string(name);
    if (value === undefined || words.includes(value as Word)) return value as Word | undefined;
    throw illegalArgument(`[${name}] must be one of [${words.join(', ')}], not [${value}]`);
  }

  /** Accepts parameters that only tune a cluster, and cannot change the answer of one node with one shard. */
  accept(...names: string[]): void {
    for (const name of names) this.string(name);
  }

  /** `notSupported` are parameters that OpenSearch knows, and so deserve a better message than a misspelling does. */
  finish(notSupported: readonly string[] = []): void {
    for (const name in this.values) {
      if (this.taken.includes(name) || ALWAYS_ALLOWED.includes(name)) continue;
      if (notSupported.includes(name)) throw unsupported(`the parameter [${name}]`);
      throw illegalArgument(`request [${this.url.split('?')[0]}] contains unrecognized parameter: [${name}]`);
    }
  }
}
