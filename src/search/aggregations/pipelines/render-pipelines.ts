import type { Task } from '../../../runtime/job.ts';
import { AGGREGATION_TYPES } from '../aggregation-types.ts';
import { ROOT_OWNER, type AggregationNode, type Aggregator, type Children } from '../aggregator.ts';
import { stepsOf } from './buckets-path.ts';
import { hasPipelines, isPipeline, pathsOf, PIPELINE_TYPES } from './pipeline-types.ts';
import type { Pipeline, PipelineOptions } from './pipeline.ts';
import { BYTES_PER_NODE, readBuckets, writeResults, type Bucket, type Result } from './results.ts';
import { Stage, type Setting } from './stage.ts';

/** The aggregations that have the same parent. */
interface Level {
  readonly aggregations: readonly Branch[];
  readonly pipelines: readonly Pipeline[];
}

interface Branch {
  readonly name: string;
  /** Set if it has buckets that some pipeline stands in or reads. */
  readonly inner: Level | undefined;
}

/** An aggregation's own text, and the results of its sub-aggregations for each bucket. */
interface Rendering {
  readonly text: string;
  readonly groups: readonly Result[][];
}

/** Writes the top-level aggregations of a request that has pipelines, which `nodes` has in running order. */
export function* renderWithPipelines(nodes: readonly AggregationNode[], roots: Children, setting: Setting): Task<void> {
  const { out, job } = setting;
  const level = bindLevel(nodes, new Set(), setting);
  const { groups } = yield* renderApart(() => roots.render(ROOT_OWNER, out, ''), level, setting);
  const [{ results }] = yield* runPipelines(level, [onlyBucket(groups)], undefined);
  yield* writeResults(results, '', out, job);
}

/** `outerSteps` are the names in the paths of the pipelines further out. */
function bindLevel(nodes: readonly AggregationNode[], outerSteps: ReadonlySet<string>, setting: Setting): Level {
  const pipelines = nodes.filter(isPipeline);
  const steps =
    pipelines.length > 0 ? new Set([...outerSteps, ...pipelines.flatMap(pathsOf).flatMap(stepsOf)]) : outerSteps;
  return {
    aggregations: nodes
      .filter((node) => !isPipeline(node))
      .map((node) => {
        const { name, children } = node;
        const isOpened = hasPipelines(children) || (steps.has(name) && AGGREGATION_TYPES[node.type].takesChildren);
        return { name, inner: isOpened ? bindLevel(children, steps, setting) : undefined };
      }),
    pipelines: pipelines.map((node) =>
      PIPELINE_TYPES[node.type].create(node.options as PipelineOptions, new Stage(node, setting)),
    ),
  };
}

/** Sub-aggregations are kept out of the text if there is a `level` for them. */
function* renderApart(
  render: () => Task<void> | undefined,
  level: Level | undefined,
  setting: Setting,
): Task<Rendering> {
  const { out } = setting;
  const { text: outerText, divert: outerDivert } = out;
  const groups: Result[][] = [];
  out.text = '';
  out.divert = level && ((owner, openings, children) => addGroup(groups, level, setting, owner, openings, children));
  const task = render();
  if (task) yield* task;
  const { text } = out;
  out.text = outerText;
  out.divert = outerDivert;
  return { text, groups };
}

function* addGroup(
  groups: Result[][],
  { aggregations }: Level,
  setting: Setting,
  owner: number,
  openings: readonly string[],
  children: Children,
): Task<void> {
  const results: Result[] = [];
  for (const [i, branch] of aggregations.entries())
    results.push(yield* resultOf(branch, children.named(branch.name) as Aggregator, owner, openings[i], setting));
  groups.push(results);
}

function* resultOf(
  branch: Branch,
  aggregator: Aggregator,
  owner: number,
  opening: string,
  setting: Setting,
): Task<Result> {
  const { name, inner } = branch;
  const { out, job } = setting;
  job.charge(BYTES_PER_NODE);
  if (out.isDueForBreak() && job.sliceIsOver()) yield;
  const { text, groups } = yield* renderApart(() => aggregator.render(owner, out), inner, setting);
  // Values are taken from the aggregator, which also has those that are not shown.
  const valueAt = (key: string | undefined): number | undefined => aggregator.sortValue?.(key)?.(owner);
  if (!inner) return { kind: 'whole', name, text: `${text ? opening + text : opening.replace(/,$/, '')}}`, valueAt };
  if (aggregator.inner) {
    const [{ results }] = yield* runPipelines(inner, [onlyBucket(groups)], aggregator);
    return { kind: 'single', name, text: opening + text, docCount: valueAt('doc_count') ?? 0, key: null, results };
  }
  const { before, after, buckets } = yield* readBuckets(`{${text}}`, job);
  for (const [i, results] of groups.entries()) buckets[i].results = results;
  const shown = yield* runPipelines(inner, buckets, aggregator);
  return { kind: 'listed', name, before: opening + before.slice(1), after, buckets: shown };
}

function* runPipelines({ pipelines }: Level, buckets: Bucket[], parent: Aggregator | undefined): Task<Bucket[]> {
  for (const pipeline of pipelines) buckets = yield* pipeline(buckets, parent);
  return buckets;
}

/** Where there is no list of buckets, only sibling pipelines stand, and they need nothing but the results. */
function onlyBucket([results = []]: Rendering['groups']): Bucket {
  return { text: '', docCount: 0, key: null, label: undefined, results };
}
