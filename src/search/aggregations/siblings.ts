import { quote, stringifyJson } from '../../json/stringify.ts';
import type { JsonOutput } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import type { Task } from '../../runtime/job.ts';
import type { Batch } from '../match/batch.ts';
import type { Spans } from '../spans/spans.ts';
import { AGGREGATION_TYPES } from './aggregation-types.ts';
import type { AggregationNode, Aggregator, Children, Collector, Scope, SortValue } from './aggregator.ts';
import { collectSpans } from './collect-spans.ts';
import { NodeProfile } from './node-profile.ts';
import type { Output } from './output.ts';
import type { SegmentScope } from './segment-scope.ts';
import type { Rows } from './values/rows.ts';

type SharedScope = Omit<Scope, 'name' | 'type' | 'paths' | 'askForScores' | 'createChildren' | Place>;
type Place = 'ancestors' | 'nestedPath';

const TOP_LEVEL: Pick<Scope, Place> = { ancestors: [], nestedPath: undefined };

const WEIGHT_FIELD = '_doc_count';

/** The sum that gives buckets their counts where documents have weights. It is not shown, and no user can name it. */
function weighing({ contexts }: SharedScope): AggregationNode[] {
  if (!contexts.some(({ index }) => index.schema.field(WEIGHT_FIELD)?.family === 'number')) return [];
  const options = AGGREGATION_TYPES.sum.parse(new Members({ field: WEIGHT_FIELD, missing: 1 }, 'sum'));
  return [{ name: `[${WEIGHT_FIELD}]`, type: 'sum', options, meta: undefined, children: [] }];
}

/** The aggregations that have the same owners. */
export class Siblings implements Children {
  readonly isEmpty: boolean;
  readonly needsScores: boolean;
  readonly weightOf: SortValue | undefined;
  private readonly inner: Siblings[] = [];
  private readonly profiles: NodeProfile[] = [];
  private readonly aggregators: readonly Aggregator[];
  /** The text of each one's member, up to its own results. */
  private openings: readonly string[] | undefined;
  private isSettled = false;

  constructor(
    private readonly nodes: readonly AggregationNode[],
    private readonly scope: SharedScope,
    private readonly isProfiled: boolean,
    place = TOP_LEVEL,
  ) {
    const collected = place === TOP_LEVEL ? nodes : [...nodes, ...weighing(scope)];
    this.isEmpty = collected.length === 0;
    let wasAsked = false;
    const askForScores = (): void => void (wasAsked = true);
    this.aggregators = collected.map(({ name, type, options, children }) => {
      const profile = new NodeProfile(name, type);
      this.profiles.push(profile);
      const createChildren: Scope['createChildren'] = (showsEveryBucket, { nestedPath } = place) => {
        const inner = new Siblings(
          children,
          { ...scope, showsEveryOwner: scope.showsEveryOwner && showsEveryBucket },
          isProfiled,
          { ancestors: [...place.ancestors, type], nestedPath },
        );
        if (profile.children.length === 0) profile.children = inner.profiles;
        this.inner.push(inner);
        return inner;
      };
      return AGGREGATION_TYPES[type].create(options, {
        ...scope,
        ...place,
        name,
        type,
        paths: profile.paths,
        askForScores,
        createChildren,
      });
    });
    this.weightOf = this.aggregators.at(nodes.length)?.sortValue?.(undefined);
    this.needsScores = wasAsked || [...this.aggregators, ...this.inner].some(({ needsScores }) => needsScores);
  }

  named(name: string): Aggregator | undefined {
    return this.aggregators[this.nodes.findIndex((node) => node.name === name)];
  }

  *collector(scope: SegmentScope, ownerLimit: number): Task<Collector<readonly unknown[]>> {
    const collectors: Collector<unknown>[] = [];
    for (const [i, aggregator] of this.aggregators.entries()) {
      const collector = yield* aggregator.collector(scope, ownerLimit);
      collectors.push(this.isProfiled ? this.profiles[i].watch(collector) : collector);
    }
    return new SiblingsCollector(collectors, scope);
  }

  profile(): JsonOutput[] {
    return this.profiles.map((profile) => profile.render());
  }

  *absorb(partials: readonly unknown[], owners: Int32Array, ownerCount: number): Task<void> {
    for (const [i, aggregator] of this.aggregators.entries()) yield* aggregator.absorb(partials[i], owners, ownerCount);
  }

  export(): readonly unknown[] {
    return this.aggregators.map((aggregator) => aggregator.export());
  }

  *settle(): Task<void> {
    if (this.isSettled) return;
    this.isSettled = true;
    for (const aggregator of this.aggregators) if (aggregator.settle) yield* aggregator.settle();
  }

  *render(owner: number, out: Output, separator: string): Task<void> {
    if (this.nodes.length === 0) return;
    if (!this.isSettled) yield* this.settle();
    const { aggregators } = this;
    this.openings ??= this.nodes.map(({ name, meta }, i) => {
      const key = quote(out.typedKeys ? `${aggregators[i].typeName}#${name}` : name);
      return `${key}:{${meta ? `"meta":${stringifyJson(meta)},` : ''}`;
    });
    if (out.divert) return yield* out.divert(owner, this.openings, this);
    for (let i = 0; i < this.nodes.length; i++) {
      const opening = aggregators[i].isBlank?.(owner) ? this.openings[i].replace(/,$/, '') : this.openings[i];
      out.write((i === 0 ? separator : ',') + opening);
      const task = aggregators[i].render(owner, out);
      if (task) yield* task;
      out.write('}');
      if (out.isDueForBreak() && this.scope.job.sliceIsOver()) yield;
    }
  }
}

class SiblingsCollector implements Collector<readonly unknown[]> {
  constructor(
    private readonly collectors: readonly Collector<unknown>[],
    private readonly scope: SegmentScope,
  ) {}

  get looksUp(): boolean {
    return this.collectors.some(({ looksUp }) => looksUp);
  }

  get foresee(): Collector<unknown>['foresee'] {
    const seers = this.collectors.flatMap(({ foresee }) => foresee ?? []);
    return seers.length > 0 ? (batch) => seers.forEach((foresee) => foresee(batch)) : undefined;
  }

  prepare(batch: Batch, isUndivided: boolean): number {
    let valuesPerRow = 0;
    for (const collector of this.collectors) valuesPerRow += collector.prepare(batch, isUndivided);
    return valuesPerRow;
  }

  collect(rows: Rows): void {
    for (const collector of this.collectors) collector.collect(rows);
  }

  *takeSpans(spans: Spans): Task<void> {
    for (const collector of this.collectors) yield* collectSpans(collector, spans, this.scope);
  }

  *finish(): Task<readonly unknown[]> {
    const partials: unknown[] = [];
    for (const collector of this.collectors) partials.push(yield* collector.finish());
    return partials;
  }
}
