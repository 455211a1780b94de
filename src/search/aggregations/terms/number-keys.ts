import { residualOf, toLong, type Long } from '../../../common/long.ts';
import { javaDouble, jsonDouble } from '../../../json/java-number.ts';
import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { truncate } from '../../../request/scalars.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import type { Scope } from '../aggregator.ts';
import { compareDoubles } from '../buckets/bucket-order.ts';
import { BucketTable } from '../buckets/bucket-table.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { KeyFilter } from '../values/owned-values.ts';
import type { NumberSource } from '../values/value-source.ts';
import { partitionOfDouble, partitionOfLong } from './partitions.ts';
import { patternsNeedText, type Selector, type TermFilter } from './term-filter.ts';
import type { PartKeys, SegmentKeys } from './term-keys.ts';

/** Values are their own keys: exact longs, or doubles if any of them may have a fraction. */
export class NumberKeys implements PartKeys<undefined> {
  readonly kind: 'l' | 'ul' | 'd';
  private readonly job: Job;
  private readonly format: NumberSource['format'];
  private readonly accepts: KeyFilter | undefined;

  constructor(
    readonly source: NumberSource,
    { include, exclude }: TermFilter,
    scope: Scope,
  ) {
    this.kind = source.isFloating ? 'd' : source.isUnsigned ? 'ul' : 'l';
    this.job = scope.job;
    // OpenSearch gives the digits of an unsigned term whatever its format.
    this.format = source.isUnsigned ? undefined : source.format;
    const [included, excluded] = [include, exclude].map((selector) => selector && this.select(selector, scope));
    this.accepts = excluded
      ? (key, residual) => (included?.(key, residual) ?? true) && !excluded(key, residual)
      : included;
  }

  *open(scope: SegmentScope, isBare = false): Task<SegmentKeys<undefined>> {
    const { source } = this;
    return {
      reader: yield* source.reader(scope, !source.isFloating, !isBare),
      isExact: source.isExact,
      accepts: isBare ? undefined : this.accepts,
      resolve: () => this.absorb(),
    };
  }

  absorb(): Task<undefined> {
    return this.job.once(() => undefined);
  }

  export(): undefined {
    return undefined;
  }

  compare(a: number, b: number): number {
    return compareDoubles(a, b);
  }

  text(key: number, residual: number): string {
    return this.format?.(key, residual) ?? (this.source.isFloating ? javaDouble(key) : String(toLong(key, residual)));
  }

  json(key: number, residual: number): string {
    const { format } = this;
    if (!format) return this.number(key, residual);
    return this.source.isBoolean ? format(key) : quote(format(key, residual));
  }

  /** As JSON, whatever it stands for. */
  number(key: number, residual: number): string {
    return this.source.isFloating ? jsonDouble(key).text : String(toLong(key, residual));
  }

  render(key: number, residual: number): string {
    const asString = this.source.format ? `,"key_as_string":${quote(this.text(key, residual))}` : '';
    return `"key":${this.number(key, residual)}${asString}`;
  }

  private select(selector: Selector, { name }: Scope): KeyFilter {
    const { source } = this;
    if ('pattern' in selector) throw patternsNeedText(name);
    if ('partition' in selector) {
      const { partition, count } = selector;
      if (source.isFloating) return (key) => partitionOfDouble(key, count) === partition;
      return (key, residual) => partitionOfLong(key, residual, count) === partition;
    }
    const parse = (value: JsonScalar): Long =>
      source.isFloating || source.isDate || source.isBoolean ? source.parse(value) : truncate(value).whole;
    const listed = new BucketTable(this.job, Infinity);
    for (const value of selector.values.map(parse)) listed.intern(0, Number(value), residualOf(value));
    return (key, residual) => listed.has(0, key, residual);
  }
}
