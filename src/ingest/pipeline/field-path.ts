import { boundedCache } from '../../common/bounded-cache.ts';
import { illegalArgument, type ApiError } from '../../common/errors.ts';
import { classNameOf, type Value } from '../../script/values.ts';

/** Where a value stands in a document: keys of maps and positions in lists, with dots between. */
export class FieldPath {
  /** Whether it starts from `_ingest`, rather than from the source. */
  readonly isIngest: boolean;
  readonly parents: readonly string[];
  readonly leaf: string;

  constructor(readonly text: string) {
    if (text === '') throw illegalArgument('path cannot be null nor empty');
    this.isIngest = text.startsWith('_ingest.');
    const parts = (this.isIngest || text.startsWith('_source.') ? text.slice(8) : text).split('.');
    while (parts.at(-1) === '') parts.pop();
    if (parts.length === 0) throw illegalArgument(`path [${text}] is not valid`);
    this.leaf = parts.pop() as string;
    this.parents = parts;
  }

  /** Throws unless `part` is a position that the list has. */
  positionIn(list: readonly Value[], part: string): number {
    if (!isInteger(part)) throw this.error(`[${part}] is not an integer, cannot be used as an index`);
    const position = Number(part);
    if (position >= 0 && position < list.length) return position;
    throw this.error(`[${position}] is out of bounds for array with length [${list.length}]`);
  }

  /** Throws if `holder` has no such part. */
  resolve(holder: Value, part: string, verb = 'resolve'): Value {
    if (Array.isArray(holder)) return holder[this.positionIn(holder, part)];
    if (!(holder instanceof Map)) {
      const what = holder === null ? 'null' : `object of type [${classNameOf(holder)}]`;
      throw this.error(`cannot ${verb} [${part}] from ${what}`);
    }
    const value = holder.get(part);
    if (value === undefined) throw this.error(`field [${part}] not present`);
    return value;
  }

  error(problem: string): ApiError {
    return illegalArgument(`${problem} as part of path [${this.text}]`);
  }
}

const LONGEST_CACHED = 256;
const cachedPath = boundedCache(4096, (text) => new FieldPath(text));

export function pathOf(text: string): FieldPath {
  return text.length > LONGEST_CACHED ? new FieldPath(text) : cachedPath(text);
}

export function partOf(holder: Value | undefined, part: string): Value | undefined {
  if (holder instanceof Map) return holder.get(part);
  return Array.isArray(holder) && isInteger(part) ? holder[Number(part)] : undefined;
}

function isInteger(part: string): boolean {
  return /^[+-]?\d{1,9}$/.test(part);
}
