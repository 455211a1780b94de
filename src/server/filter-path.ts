import { illegalArgument } from '../common/errors.ts';
import { matchesGlob } from '../common/glob.ts';
import { JsonScanner, Token } from '../json/scanner.ts';
import { quote } from '../json/stringify.ts';
import type { Rewriting } from './rewrite.ts';

/** The patterns of `filter_path` that are still undecided at some place in a reply. */
export interface PathFilter {
  /** Undefined once everything below is included. */
  readonly includes: Steps | undefined;
  readonly excludes: Steps;
}

/** One part of a pattern, with the rest of it. */
interface Step {
  readonly glob: string;
  readonly next: Step | undefined;
}

type Steps = readonly Step[];
type Walk = Generator<void, string | undefined>;

/** Stands for one key or more. */
const ANY_DEPTH = '**';
/** Each may be tried on every key of a reply. */
const MAX_PARTS = 1024;
/** How many tries of a pattern on a key are made between two turns of the event loop. */
const TRIES_PER_TURN = 4096;

export function parsePathFilter(list: string): PathFilter {
  if (list.split(/[.,]/).length > MAX_PARTS)
    throw illegalArgument(`[filter_path] may have at most [${MAX_PARTS}] parts`);
  const includes: Step[] = [];
  const excludes: Step[] = [];
  for (const pattern of list.split(',').map((each) => each.trim())) {
    const isExclusion = pattern.startsWith('-');
    const path = pattern.slice(isExclusion ? 1 : 0);
    if (path === '') continue;
    let first: Step | undefined;
    for (const part of path.split(/(?<!\\)\./).reverse()) first = { glob: part.replaceAll('\\.', '.'), next: first };
    (isExclusion ? excludes : includes).push(first as Step);
  }
  return { includes: includes.length > 0 ? includes : undefined, excludes };
}

/** What the filter keeps of valid JSON, spelt as it was. */
export function* filterJson(json: Buffer, filter: PathFilter): Rewriting {
  const scanner = new JsonScanner().reset(json);
  const nothing = scanner.peek() === Token.Array ? '[]' : '{}';
  return (yield* new Walker(scanner).value(filter)) ?? nothing;
}

/** Each method consumes one value, and returns undefined if nothing of it is kept. */
class Walker {
  private tries = 0;

  constructor(private readonly scanner: JsonScanner) {}

  *value(filter: PathFilter): Walk {
    const { scanner } = this;
    const { includes, excludes } = filter;
    if (++this.tries > TRIES_PER_TURN) {
      this.tries = 0;
      yield;
    }
    const token = scanner.peek();
    const isUndecided = (includes?.length ?? excludes.length) > 0;
    if (isUndecided && token === Token.Object) return yield* this.object(filter);
    if (isUndecided && token === Token.Array) return yield* this.array(filter);
    const start = scanner.position;
    scanner.skipValue();
    return includes ? undefined : scanner.bytes.toString('utf8', start, scanner.position);
  }

  private *object({ includes, excludes }: PathFilter): Walk {
    const { scanner } = this;
    const kept: string[] = [];
    for (let more = scanner.firstKey(); more; more = scanner.nextKey()) {
      const key = scanner.text();
      this.tries += (includes?.length ?? 0) + excludes.length;
      const unexcluded = advance(excludes, key);
      const value = yield* this.value(
        unexcluded ? { includes: includes && advance(includes, key), excludes: unexcluded } : NOTHING,
      );
      if (value !== undefined) kept.push(`${quote(key)}:${value}`);
    }
    return kept.length > 0 ? `{${kept.join(',')}}` : undefined;
  }

  private *array(filter: PathFilter): Walk {
    const { scanner } = this;
    const kept: string[] = [];
    for (let more = scanner.firstElement(); more; more = scanner.nextElement()) {
      const element = yield* this.value(filter);
      if (element !== undefined) kept.push(element);
    }
    return kept.length > 0 ? `[${kept.join(',')}]` : undefined;
  }
}

const NOTHING: PathFilter = { includes: [], excludes: [] };

/** The steps that go on below a key, or undefined if a pattern ends at it. */
function advance(steps: Steps, key: string): Steps | undefined {
  const below = new Set<Step>();
  for (const step of steps) {
    if (!matchesGlob(step.glob, key)) continue;
    if (!step.next) return undefined;
    if (step.glob === ANY_DEPTH) below.add(step);
    below.add(step.next);
  }
  return [...below];
}
