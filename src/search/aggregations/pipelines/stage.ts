import { javaDouble } from '../../../json/java-number.ts';
import { quote, stringifyJson } from '../../../json/stringify.ts';
import type { Job, Task } from '../../../runtime/job.ts';
import { compileScript } from '../../../script/compile.ts';
import type { ContextName } from '../../../script/contexts.ts';
import { compileDecimalFormat } from '../../../script/java/decimal-format.ts';
import type { ScriptSpec, StoredScripts } from '../../../script/script-spec.ts';
import type { CompiledScript } from '../../../script/script.ts';
import type { AggregationNode } from '../aggregator.ts';
import type { Output } from '../output.ts';
import { bucketReader, stepsOf, type BucketReader } from './buckets-path.ts';
import type { PipelineOptions } from './pipeline.ts';
import { BYTES_PER_NODE, type Bucket, type Whole } from './results.ts';

export interface Setting {
  readonly job: Job;
  readonly out: Output;
  readonly storedScripts: StoredScripts;
}

/** What a pipeline gives for one bucket. */
export interface Outcome {
  /** The prefix that `typed_keys` gives its name. */
  readonly typeName: string;
  readonly members: string;
  readonly valueAt: Whole['valueAt'];
}

/** What one pipeline of a search works with: it reads buckets, spells values, and adds results under its name. */
export class Stage {
  readonly job: Job;
  readonly out: Output;
  readonly format: ((value: number) => string) | undefined;
  private readonly options: PipelineOptions;
  private opening: string | undefined;

  constructor(
    private readonly node: AggregationNode,
    private readonly setting: Setting,
  ) {
    this.job = setting.job;
    this.out = setting.out;
    this.options = node.options as PipelineOptions;
    this.format = this.options.format === undefined ? undefined : compileDecimalFormat(this.options.format);
  }

  reader(path = this.options.paths[0]): BucketReader {
    return bucketReader(stepsOf(path), this.options.gapPolicy);
  }

  compile(script: ScriptSpec, context: ContextName): CompiledScript {
    return compileScript(script, context, this.setting.storedScripts);
  }

  /** Gives way between any two items, since a script may take long over one. */
  *each<Item>(items: Item[], visit: (item: Item, place: number) => unknown): Task<Item[]> {
    for (let place = 0; place < items.length; place++) {
      visit(items[place], place);
      if (this.job.sliceIsOver()) yield;
    }
    return items;
  }

  /** The buckets that are not gaps, and their values. */
  *withoutGaps(buckets: Bucket[], read: BucketReader): Task<{ kept: Bucket[]; values: number[] }> {
    const [kept, values]: [Bucket[], number[]] = [[], []];
    yield* this.each(buckets, (bucket) => {
      const value = read(bucket) ?? NaN;
      if (Number.isNaN(value)) return;
      kept.push(bucket);
      values.push(value);
    });
    return { kept, values };
  }

  /** A member whose value is null unless it is finite, followed by its text if there is a format. */
  spell(name: string, value: number, textName = name): string {
    if (!Number.isFinite(value)) return `"${name}":null`;
    const asString = this.format ? `,"${textName}_as_string":${quote(this.format(value))}` : '';
    return `"${name}":${javaDouble(value)}${asString}`;
  }

  simpleValue(value: number): Outcome {
    const valueAt = (key = 'value'): number | undefined => (key === 'value' ? value : undefined);
    return { typeName: 'simple_value', members: this.spell('value', value), valueAt };
  }

  add({ results }: Bucket, { typeName, members, valueAt }: Outcome): void {
    const { name, meta } = this.node;
    const key = this.out.typedKeys ? `${typeName}#${name}` : name;
    this.opening ??= `${quote(key)}:{${meta ? `"meta":${stringifyJson(meta)},` : ''}`;
    this.job.charge(BYTES_PER_NODE + 2 * members.length);
    results.push({ kind: 'whole', name, text: `${this.opening}${members}}`, valueAt });
  }
}
