import { toLong, type Long } from '../../../common/long.ts';
import { javaDouble } from '../../../json/java-number.ts';
import { quote } from '../../../json/stringify.ts';
import type { JsonScalar } from '../../../json/value.ts';
import { truncate } from '../../../request/scalars.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { scanWindows } from '../../collect/scan.ts';
import { AllDocs } from '../../match/constant-matchers.ts';
import { NO_FLOOR } from '../../match/matcher.ts';
import type { Scope } from '../aggregator.ts';
import type { Grouping } from '../buckets/bucket-collector.ts';
import { compareDoubles } from '../buckets/bucket-order.ts';
import type { SegmentScope } from '../segment-scope.ts';
import type { KeyFilter } from '../values/owned-values.ts';
import { NumberSource } from '../values/value-source.ts';
import type { TermKeys, TermsPartial, TermsSource } from './term-keys.ts';

/** Values are their own keys: exact longs, or doubles if any of them may have a fraction. */
export class NumberKeys implements TermKeys {
  readonly typeName: string;
  private readonly job: Job;
  private readonly source: NumberSource;
  private readonly accepts: KeyFilter | undefined;

  constructor(options: TermsSource, scope: Scope) {
    const source = (this.source = new NumberSource(options, scope));
    const { isFloating } = source;
    this.typeName = isFloating ? 'dterms' : source.isUnsigned ? 'ulterms' : 'lterms';
    this.job = scope.job;
    const parse = (value: JsonScalar): Long | string => {
      if (isFloating) return doubleInSet(source.parse(value));
      return source.format ? source.parse(value) : truncate(value).whole;
    };
    const [included, excluded] = [options.include, options.exclude].map((list) => list && new Set(list.map(parse)));
    if (included || excluded) {
      this.accepts = (key, residual) => {
        const value = isFloating ? doubleInSet(key) : toLong(key, residual);
        return (!included || included.has(value)) && !excluded?.has(value);
      };
    }
  }

  *grouping(scope: SegmentScope): Task<Grouping<TermsPartial>> {
    return {
      reader: yield* this.source.reader(scope, !this.source.isFloating),
      isExact: this.source.isExact,
      accepts: this.accepts,
      resolve: (partial) => this.job.once(() => partial),
    };
  }

  absorb(): Task<undefined> {
    return this.job.once(() => undefined);
  }

  export(): undefined {
    return undefined;
  }

  /** Numbers have no dictionary, so this reads the whole column. */
  *listAll(scope: SegmentScope, visit: (key: number, residual: number) => void): Task<void> {
    const { segment } = scope;
    const { accepts, source } = this;
    const reader = yield* source.reader(scope, !source.isFloating);
    yield* scanWindows(this.job, segment, new AllDocs(segment.docCount, 0), {
      floorFor: () => NO_FLOOR,
      visit(batch) {
        scope.startBatch();
        reader.load(batch);
        const { count, values, residuals } = reader;
        for (let i = 0; i < count; i++) {
          const residual = residuals && source.isExact ? residuals[i] : 0;
          if (!accepts || accepts(values[i], residual)) visit(values[i], residual);
        }
      },
    });
  }

  compare(a: number, b: number): number {
    return compareDoubles(a, b);
  }

  render(key: number, residual: number): string {
    const { isFloating, format } = this.source;
    const asString = format ? `,"key_as_string":${quote(format(key))}` : '';
    return `"key":${isFloating ? javaDouble(key) : toLong(key, residual)}${asString}`;
  }
}

/** A Set cannot tell -0 from 0, which are different terms. */
function doubleInSet(value: number): number | string {
  return Object.is(value, -0) ? '-0' : value;
}
