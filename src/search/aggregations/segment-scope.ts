import type { Long } from '../../common/long.ts';
import { Account } from '../../runtime/account.ts';
import type { Job } from '../../runtime/job.ts';
import type { Segment } from '../../segment/segment.ts';
import type { PlanContext } from '../plan/plan.ts';
import { ownOrdinals } from '../plan/span-cursor.ts';
import { ValueReader } from './values/value-reader.ts';

/** What the collectors of one segment share: readers, and an account for memory that is not needed afterwards. */
export class SegmentScope extends Account {
  private readonly readers: ValueReader[] = [];

  constructor(
    readonly context: PlanContext,
    readonly segment: Segment,
    readonly job: Job,
  ) {
    super(job);
  }

  /** A repeatable step. Collectors of the same values get the same reader, so that a batch is decoded once. */
  reader(name: string, missing: Long | undefined): ValueReader {
    const { segment } = this;
    const field = this.context.index.schema.field(name);
    const column = field && segment.column(field.name);
    const span = ownOrdinals(segment, field);
    let reader = this.readers.find(
      (other) => other.column === column && other.span === span && Object.is(other.missing, missing),
    );
    if (!reader) this.readers.push((reader = new ValueReader(column, missing, segment.docCount, this, span)));
    return reader;
  }

  startBatch(): void {
    for (const reader of this.readers) reader.forget();
  }
}
