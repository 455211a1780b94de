import { illegalArgument } from '../../../../common/errors.ts';
import { quote } from '../../../../json/stringify.ts';
import { isJsonScalar, type JsonScalar } from '../../../../json/value.ts';
import type { Task } from '../../../../runtime/job.ts';
import type { AggregationType, Aggregator, Collector, Scope } from '../../aggregator.ts';
import { MergedBuckets } from '../../buckets/merged-buckets.ts';
import { selectFirst } from '../../buckets/select-first.ts';
import { tooManyBuckets, type Output } from '../../output.ts';
import type { SegmentScope } from '../../segment-scope.ts';
import type { TermsPartial } from '../keyed-aggregator.ts';
import { ABSENT, MergedTuples, type TupleGlossary } from '../tuples/merged-tuples.ts';
import { CompositeCollector, type Page } from './composite-collector.ts';
import { parseComposite, SOURCE_TYPES, type Options, type Source } from './parse-composite.ts';
import { compareTuples, PartOrder, type Direction, type OpenSource, type SourceKeys } from './source-type.ts';

/** A page has no meaning where there are several owners. */
const ALLOWED_PARENTS = ['filter', 'nested', 'reverse_nested'];

export const composite: AggregationType<Options> = {
  takesChildren: true,
  parse: parseComposite,

  create(options, scope) {
    const parent = scope.ancestors.findLast((type) => !ALLOWED_PARENTS.includes(type));
    if (parent)
      throw illegalArgument(`[composite] aggregation cannot be used with a parent aggregation of type: [${parent}]`);
    if (options.size > scope.maxBuckets) throw tooManyBuckets(scope.maxBuckets, options.size);
    return new CompositeAggregator(options, scope);
  },
};

function directionOf({ descending, hasMissingBucket, missingOrder }: Source): Direction {
  const sign = descending ? -1 : 1;
  if (hasMissingBucket) return { sign, absentSide: { first: -1, last: 1, default: -sign }[missingOrder] };
  if (missingOrder === 'default') return { sign, absentSide: 0 };
  throw illegalArgument('missing_order require missing_bucket is true');
}

/** Each source's part of `after`. Undefined stands for null. */
function afterValues({ sources, after }: Options): (JsonScalar | undefined)[] {
  if (!after) return [];
  const given = new Map(Object.entries(after));
  if (given.size !== sources.length)
    throw illegalArgument(`[after] has ${given.size} value(s) but [sources] has ${sources.length}`);
  return sources.map(({ name, hasMissingBucket }) => {
    const value = given.get(name);
    if (value === undefined) throw illegalArgument(`Missing value for [after.${name}]`);
    if (value === null && hasMissingBucket) return undefined;
    if (isJsonScalar(value)) return value;
    const found = value === null ? 'null' : Array.isArray(value) ? 'ArrayList' : 'HashMap';
    throw illegalArgument(`Invalid value for [after.${name}], expected comparable, got [${found}]`);
  });
}

/** Each segment gives its first buckets, and the first of all are among them. */
class CompositeAggregator implements Aggregator<TermsPartial> {
  readonly typeName = 'composite';
  private readonly keys: readonly SourceKeys[];
  private readonly tuples: MergedTuples;
  private readonly merged: MergedBuckets;
  private readonly page: Page;

  constructor(
    private readonly options: Options,
    private readonly scope: Scope,
  ) {
    const { sources, size } = options;
    const after = afterValues(options);
    let needsScores = false;
    const askForScores = (): void => {
      needsScores = true;
      scope.askForScores();
    };
    this.keys = sources.map(({ type, options: own, values }, i) =>
      SOURCE_TYPES[type].create(own, values, after[i], { ...scope, type, askForScores }),
    );
    this.tuples = new MergedTuples(
      this.keys.map(({ merged }) => merged),
      scope.job,
    );
    this.merged = new MergedBuckets(scope, false, true);
    const { children } = this.merged;
    needsScores ||= children.needsScores ?? false;
    this.page = { size, directions: sources.map(directionOf), hasAfter: after.length > 0, children, needsScores };
  }

  *collector(scope: SegmentScope): Task<Collector<TermsPartial>> {
    const sources: OpenSource[] = [];
    for (const keys of this.keys) sources.push(yield* keys.open(scope));
    return new CompositeCollector(sources, this.page, scope);
  }

  *absorb(partial: TermsPartial, owners: Int32Array): Task<void> {
    const keyMap = yield* this.tuples.absorb(partial.glossary as TupleGlossary);
    yield* this.merged.absorb(partial, owners, keyMap);
    this.scope.job.charge(-keyMap.byteLength);
  }

  export(): TermsPartial {
    return { ...this.merged.export(), glossary: this.tuples.export() };
  }

  *render(owner: number, out: Output): Task<void> {
    const { merged, tuples, page } = this;
    const { values: buckets, length: count } = yield* merged.list(owner, 1);
    const shown = Math.min(count, page.size);
    out.countBuckets(shown);
    const orders = this.keys.map(
      ({ merged: part }, i) => new PartOrder(page.directions[i], part && ((a, b) => part.compare(a, b))),
    );
    const { keys } = merged.table;
    const compare = (a: number, b: number): number => compareTuples(orders, tuples.table.cells, keys[a], keys[b]);
    yield* selectFirst(buckets, count, shown, compare, this.scope.job);
    out.write(`${shown > 0 ? `"after_key":${this.spell(keys[buckets[shown - 1]])},` : ''}"buckets":[`);
    for (let i = 0; i < shown; i++) {
      const opening = `{"key":${this.spell(keys[buckets[i]])},"doc_count":${merged.countOf(buckets[i])}`;
      yield* merged.render(buckets[i], i > 0 ? `,${opening}` : opening, out);
    }
    out.write(']');
  }

  private spell(tuple: number): string {
    const members = this.options.sources.map(({ name }, i) => {
      const residual = this.tuples.residualAt(tuple, i);
      return `${quote(name)}:${residual === ABSENT ? 'null' : this.keys[i].json(this.tuples.keyAt(tuple, i), residual)}`;
    });
    return `{${members.join(',')}}`;
  }
}
