import type { Task } from '../../../runtime/job.ts';
import { AllDocs } from '../../match/constant-matchers.ts';
import type { Aggregator, Collector, Scope } from '../aggregator.ts';
import type { BucketsPartial } from '../buckets/bucket-collector.ts';
import type { MergedBuckets } from '../buckets/merged-buckets.ts';
import type { Output } from '../output.ts';
import { SegmentScope } from '../segment-scope.ts';
import { countKeys } from './count-keys.ts';
import type { KeyVisitor, TermKeys } from './term-keys.ts';

export interface TermsPartial extends BucketsPartial {
  readonly glossary: unknown;
}

/** Has a bucket for each distinct key. Those that extend it differ in which buckets they show. */
export abstract class KeyedAggregator implements Aggregator<TermsPartial> {
  private knowsAllKeys = false;

  constructor(
    readonly typeName: string,
    protected readonly keys: TermKeys,
    protected readonly merged: MergedBuckets,
    protected readonly scope: Scope,
  ) {}

  abstract render(owner: number, out: Output): Task<void>;

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<TermsPartial>> {
    const own = yield* this.keys.open(scope);
    function* resolve(partial: BucketsPartial): Task<TermsPartial> {
      return { ...partial, glossary: yield* own.resolve(partial) };
    }
    const { reader, isExact, accepts } = own;
    return yield* this.merged.collector({ reader, isExact, accepts, resolve }, scope, ownerLimit);
  }

  *absorb(partial: TermsPartial, owners: Int32Array, _ownerCount: number): Task<void> {
    const keyMap = yield* this.keys.absorb(partial.glossary);
    yield* this.merged.absorb(partial, owners, keyMap);
    if (keyMap) this.scope.job.charge(-keyMap.byteLength);
  }

  export(): TermsPartial {
    return { ...this.merged.export(), glossary: this.keys.export() };
  }

  protected compareKeys(a: number, b: number): number {
    const { table } = this.merged;
    return this.keys.compare(table.keys[a], table.keys[b]) || table.residualOf(a) - table.residualOf(b);
  }

  /** Writes the first `count` of `buckets`. `more` gives the members that follow a bucket's count. */
  protected *renderBuckets(
    buckets: Int32Array,
    count: number,
    out: Output,
    more?: (bucket: number) => string,
  ): Task<void> {
    const { merged, keys } = this;
    out.write('"buckets":[');
    for (let i = 0; i < count; i++) {
      const bucket = buckets[i];
      const key = keys.render(merged.table.keys[bucket], merged.table.residualOf(bucket));
      const opening = `${i > 0 ? ',' : ''}{${key},"doc_count":${merged.countOf(bucket)}${more?.(bucket) ?? ''}`;
      yield* merged.render(bucket, opening, out);
    }
    out.write(']');
  }

  /** Makes every key of the indices known to `merged.listAbsentKeys`. */
  protected *learnAllKeys(): Task<void> {
    if (this.knowsAllKeys) return;
    const { keys } = this;
    const visit: KeyVisitor = (key, residual) => this.merged.addKey(key, residual);
    for (const context of this.scope.contexts) {
      for (const segment of context.index.segments) {
        const scope = new SegmentScope(context, segment, this.scope.job);
        if (!keys.listAll || !(yield* keys.listAll(scope, visit)))
          yield* countKeys(keys, yield* keys.open(scope), new AllDocs(segment.docCount, 0), scope, visit);
        scope.close();
      }
    }
    this.knowsAllKeys = true;
  }
}
