import { ApiError, illegalArgument } from '../common/errors.ts';
import { globAllowsPrefix, matchesGlob } from '../common/glob.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import { quote } from '../json/stringify.ts';
import { isJsonObject, tokenNameOf, type Json } from '../json/value.ts';
import { Members } from './members.ts';
import type { Params } from './params.ts';

/** Which parts of `_source` to return: all, none, or those that patterns pick. */
export type SourceFilter = boolean | Patterns;

interface Patterns {
  readonly includes: readonly string[];
  readonly excludes: readonly string[];
}

/** Each is tried on every key of every hit. */
const MAX_PATTERNS = 1024;

export function parseSourceFilter(json: Json): SourceFilter {
  if (typeof json === 'boolean') return json;
  if (typeof json === 'string' || Array.isArray(json)) return parseSourceFilter({ includes: json });
  if (!isJsonObject(json)) {
    throw new ApiError(
      'parsing_exception',
      `[_source] must be a boolean, text, array or object, not [${tokenNameOf(json)}]`,
    );
  }
  const members = new Members(json, '_source');
  const includes = members.strings('includes') ?? members.strings('include') ?? [];
  const excludes = members.strings('excludes') ?? members.strings('exclude') ?? [];
  members.finish();
  if (includes.length + excludes.length > MAX_PATTERNS)
    throw illegalArgument(`[_source] may have at most [${MAX_PATTERNS}] patterns`);
  return includes.length + excludes.length === 0 || { includes, excludes };
}

export function readSourceParams(params: Params): SourceFilter | undefined {
  const source = params.string('_source');
  const isFlag = source === 'true' || source === 'false';
  const includes = params.list('_source_includes') ?? (isFlag ? undefined : params.list('_source'));
  const excludes = params.list('_source_excludes');
  if (source === 'false' || !(includes ?? excludes)) return isFlag ? source === 'true' : undefined;
  return parseSourceFilter({ includes: includes ?? [], excludes: excludes ?? [] });
}

/** The source as JSON text. What is kept is spelt as it was sent. */
export function filterSource(source: Buffer, filter: true | Patterns): string {
  if (filter === true) return source.toString();
  const scanner = new JsonScanner().reset(source);
  scanner.peek();
  return `{${new Walk(scanner, filter).members('', filter.includes.length === 0)}}`;
}

class Walk {
  constructor(
    private readonly scanner: JsonScanner,
    private readonly patterns: Patterns,
  ) {}

  /** The kept members of the object that is next, whose path is `prefix`. */
  members(prefix: string, parentIncluded: boolean): string {
    const { scanner } = this;
    const kept: string[] = [];
    for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
      const key = scanner.text();
      const value = this.member(prefix + key, parentIncluded);
      if (value !== undefined) kept.push(`${quote(key)}:${value}`);
    }
    return kept.join(',');
  }

  private member(path: string, parentIncluded: boolean): string | undefined {
    const { includes, excludes } = this.patterns;
    const included = parentIncluded || covers(includes, path);
    if (covers(excludes, path) || !(included || reachesInto(includes, path))) {
      this.scanner.skipValue();
      return undefined;
    }
    if (included && !reachesInto(excludes, path)) return this.whole();
    const token = this.scanner.peek();
    const value = this.element(path, included);
    if (value !== undefined || !included) return value;
    return token === Token.Object ? '{}' : '[]';
  }

  /** Undefined if nothing of the value is kept. */
  private element(path: string, included: boolean): string | undefined {
    const { scanner } = this;
    const token = scanner.peek();
    if (token === Token.Object) {
      const members = this.members(`${path}.`, included);
      return members === '' ? undefined : `{${members}}`;
    }
    if (token !== Token.Array) {
      const scalar = this.whole();
      return included ? scalar : undefined;
    }
    const kept: string[] = [];
    for (let more = scanner.firstElement(); more; more = scanner.nextElement()) {
      const element = this.element(path, included);
      if (element !== undefined) kept.push(element);
    }
    return kept.length === 0 ? undefined : `[${kept.join(',')}]`;
  }

  private whole(): string {
    const { scanner } = this;
    scanner.peek();
    const start = scanner.position;
    scanner.skipValue();
    return scanner.bytes.toString('utf8', start, scanner.position);
  }
}

/** Whether a pattern names the path or, since keys may have dots, something that the path lies in. */
function covers(patterns: readonly string[], path: string): boolean {
  return patterns.some((pattern) => matchesGlob(pattern, path) || matchesGlob(`${pattern}.*`, path));
}

function reachesInto(patterns: readonly string[], path: string): boolean {
  return patterns.some((pattern) => globAllowsPrefix(pattern, `${path}.`));
}
