import { hashBytes } from '../../../../codec/hash.ts';
import { ApiError, illegalArgument } from '../../../../common/errors.ts';
import type { Task } from '../../../../runtime/job.ts';
import { allocate } from '../../../../runtime/memory.ts';
import { WINDOW_SIZE } from '../../../../segment/format.ts';
import { NO_BUCKET, type AggregationType, type Aggregator, type Collector, type Scope } from '../../aggregator.ts';
import { inBlocks } from '../../in-blocks.ts';
import { SegmentScope } from '../../segment-scope.ts';
import type { SegmentTerms } from '../../values/segment-terms.ts';
import { sourceOf, TermSource } from '../../values/term-source.ts';
import type { ValueReader } from '../../values/value-reader.ts';
import { finishWithSource, type NumberSource, type SourceOptions } from '../../values/value-source.ts';
import { BucketTable } from '../bucket-table.ts';
import { RowLog } from '../row-log.ts';
import { refuseUnknown } from '../unknown-options.ts';
import { BestRows, type ScoredRows } from './best-rows.ts';
import { SingleBucket } from './single-bucket.ts';

interface Options {
  readonly size: number;
  readonly mostPerValue: number;
  readonly source?: SourceOptions;
}

const USUAL_SIZE = 100;

export const sampler: AggregationType<Options> = {
  takesChildren: true,

  parse(members) {
    const size = members.integer('shard_size') ?? USUAL_SIZE;
    refuseUnknown(members);
    return { size, mostPerValue: size };
  },

  create(options, scope) {
    if (options.size > 0 && options.mostPerValue > 0) return new Sampler(options, scope);
    throw illegalArgument(`[${options.size > 0 ? 'max_docs_per_value' : 'shard_size'}] must be greater than 0`);
  },
};

export const diversifiedSampler: AggregationType<Options> = {
  ...sampler,

  parse(members) {
    members.choice('execution_hint', ['map', 'global_ordinals', 'bytes_hash']);
    return {
      size: members.integer('shard_size') ?? USUAL_SIZE,
      mostPerValue: members.integer('max_docs_per_value') ?? 1,
      source: finishWithSource(members),
    };
  },
};

/** A sample is that of one owner in one index, and is numbered so. A group is its documents that have one value. */
interface SamplesPartial {
  readonly groups: Pick<BucketTable, 'owners' | 'keys' | 'residuals'>;
  readonly rows: ScoredRows;
}

const NO_VALUE = -Infinity;
const PLACES_PER_SEGMENT = 2 ** 31;

/** Keeps the best documents of each group. Its sub-aggregations wait until all segments and threads have been heard. */
class Sampler extends SingleBucket implements Aggregator<SamplesPartial> {
  override readonly typeName = 'sampler';
  private readonly source: NumberSource | TermSource | undefined;
  private readonly segments: readonly Pick<SegmentScope, 'context' | 'segment'>[];
  private readonly groups: BucketTable;
  private readonly rows: BestRows;
  private ownerCount = 0;

  constructor(
    private readonly options: Options,
    scope: Scope,
  ) {
    super(scope);
    this.source = options.source && sourceOf(options.source, scope);
    if (this.inner.isEmpty && this.source?.isMapped !== false)
      throw new ApiError(
        'aggregation_execution_exception',
        'Sampler aggregation must be used with child aggregations.',
      );
    scope.askForScores();
    this.segments = scope.contexts.flatMap((context) =>
      context.index.segments.map((segment) => ({ context, segment })),
    );
    this.groups = new BucketTable(scope.job, Infinity);
    this.rows = new BestRows(Math.min(options.size, options.mostPerValue), scope.job);
  }

  *collector(scope: SegmentScope): Task<Collector<SamplesPartial>> {
    const { source, options } = this;
    const { contexts } = this.scope;
    const terms = source instanceof TermSource ? yield* source.terms(scope) : undefined;
    const reader = terms?.reader ?? (source && (yield* source.reader(scope)));
    const takesNone = source?.isMapped === false && options.source?.missing === undefined;
    const index = contexts.indexOf(scope.context);
    const firstPlace =
      PLACES_PER_SEGMENT *
      this.segments.findIndex(({ context, segment }) => context === scope.context && segment === scope.segment);
    const groups = new BucketTable(scope, Infinity);
    const best = new BestRows(Math.min(options.size, options.mostPerValue), scope);
    const docs = allocate(scope, Int32Array, WINDOW_SIZE);
    const scores = allocate(scope, Float32Array, WINDOW_SIZE);
    return {
      prepare(batch) {
        reader?.load(batch);
        docs.set(batch.docs.subarray(0, batch.count));
        scores.set(batch.scores.subarray(0, batch.count));
        return 1;
      },
      collect(rows) {
        const { count, positions, owners, owner } = rows;
        reader?.check(rows);
        for (let row = 0, group = 0; row < count && !takesNone; row++) {
          const position = positions ? positions[row] : row;
          if (row === 0 || owners || reader)
            group = groupOf((owners ? owners[row] : owner) * contexts.length + index, reader, position, groups);
          best.offer(group, firstPlace + docs[position], scores[position]);
        }
      },
      *finish() {
        return plainly(terms ? yield* withHashedTerms(groups, terms, scope) : groups, best);
      },
    };
  }

  *absorb({ groups, rows }: SamplesPartial, owners: Int32Array, ownerCount: number): Task<void> {
    const { job, contexts } = this.scope;
    this.ownerCount = Math.max(this.ownerCount, ownerCount);
    yield* inBlocks(job, rows.count, (from, to) => {
      for (let row = from; row < to; row++) {
        const group = rows.groups[row];
        const owner = owners[Math.floor(groups.owners[group] / contexts.length)];
        if (owner === NO_BUCKET) continue;
        const sample = owner * contexts.length + (groups.owners[group] % contexts.length);
        const own = this.groups.intern(sample, groups.keys[group], groups.residuals.at(group) ?? 0);
        this.rows.offer(own, rows.places[row], rows.scores[row]);
      }
    });
  }

  export(): SamplesPartial {
    return plainly(this.groups, this.rows);
  }

  override *settle(): Task<void> {
    const { rows, groups, ownerCount } = this;
    const { job, contexts } = this.scope;
    const samples = new BestRows(this.options.size, job);
    yield* inBlocks(job, rows.count, (from, to) => {
      for (let row = from; row < to; row++)
        samples.offer(groups.owners[rows.groups[row]], rows.places[row], rows.scores[row]);
    });
    const logs = this.segments.map(
      ({ context, segment }) => new RowLog(new SegmentScope(context, segment, job), true, ownerCount),
    );
    yield* inBlocks(job, samples.count, (from, to) => {
      for (let row = from; row < to; row++) {
        const log = logs[Math.floor(samples.places[row] / PLACES_PER_SEGMENT)];
        log.add(
          samples.places[row] % PLACES_PER_SEGMENT,
          Math.floor(samples.groups[row] / contexts.length),
          samples.scores[row],
        );
      }
    });
    const owners = allocate(job, Int32Array, ownerCount).map((_, owner) => owner);
    for (const log of logs) {
      if (log.count > 0) yield* this.add(yield* log.aggregate(this.inner), owners, ownerCount);
      log.scope.close();
    }
    yield* super.settle();
  }
}

function groupOf(sample: number, reader: ValueReader | undefined, position: number, groups: BucketTable): number {
  const starts = reader?.starts;
  const at = starts ? starts[position] : position;
  const valueCount = starts ? starts[position + 1] - at : 1;
  if (valueCount > 1) throw illegalArgument('Sample diversifying key must be a single valued-field');
  if (!reader || valueCount === 0) return groups.intern(sample, NO_VALUE, 0);
  return groups.intern(sample, reader.values[at], reader.residuals ? reader.residuals[at] : 0);
}

/** A term's id means nothing outside its segment. Two hashes of it take its place. */
function* withHashedTerms(
  { size, owners, keys }: BucketTable,
  terms: SegmentTerms,
  scope: SegmentScope,
): Task<SamplesPartial['groups']> {
  const residuals = allocate(scope, Float64Array, size);
  for (let group = 0; group < size; group++) {
    if (keys[group] === NO_VALUE) continue;
    yield* terms.read(
      1,
      () => keys[group],
      (_, bytes, start, end) => {
        keys[group] = hashBytes(bytes, start, end, 1);
        residuals[group] = hashBytes(bytes, start, end, 2);
      },
    );
    if (scope.job.sliceIsOver()) yield;
  }
  return { owners, keys, residuals };
}

function plainly(
  { owners, keys, residuals }: SamplesPartial['groups'],
  { count, groups, places, scores }: ScoredRows,
): SamplesPartial {
  return { groups: { owners, keys, residuals }, rows: { count, groups, places, scores } };
}
