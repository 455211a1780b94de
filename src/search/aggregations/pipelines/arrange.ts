import { illegalArgument, validationFailed } from '../../../common/errors.ts';
import { AGGREGATION_TYPES } from '../aggregation-types.ts';
import type { AggregationNode } from '../aggregator.ts';
import { parsePath } from './buckets-path.ts';
import { isPipeline, pathsOf, PIPELINE_TYPES } from './pipeline-types.ts';

const SINGLE_BUCKET_TYPES = [
  'diversified_sampler',
  'filter',
  'global',
  'missing',
  'nested',
  'reverse_nested',
  'sampler',
];
const HISTOGRAM_TYPES = ['histogram', 'date_histogram', 'auto_date_histogram'];
const MAX_PATHS = 1000;

function hasManyBuckets(node: AggregationNode): boolean {
  return !isPipeline(node) && AGGREGATION_TYPES[node.type].takesChildren && !SINGLE_BUCKET_TYPES.includes(node.type);
}

/** Checks the paths and parents of pipelines at every level, and puts each after all that it reads. */
export function arrangePipelines(nodes: readonly AggregationNode[], parent?: AggregationNode): AggregationNode[] {
  const pipelines = inRunningOrder(nodes);
  const problems = pipelines.flatMap((node) => problemWithInput(node, nodes, parent) ?? []);
  if (problems.length > 0) throw validationFailed(...problems);
  const others = nodes.filter((node) => !isPipeline(node));
  return [...others.map((node) => ({ ...node, children: arrangePipelines(node.children, node) })), ...pipelines];
}

/** Pipelines that do not depend on each other run in the order of the request. */
function inRunningOrder(nodes: readonly AggregationNode[]): AggregationNode[] {
  const pipelines = nodes.filter(isPipeline);
  if (pipelines.flatMap(pathsOf).length > MAX_PATHS)
    throw illegalArgument(`The pipeline aggregations of one parent cannot have more than ${MAX_PATHS} paths`);
  const [started, ordered] = [new Set<AggregationNode>(), new Set<AggregationNode>()];
  function place(node: AggregationNode): void {
    if (ordered.has(node)) return;
    if (started.has(node)) throw validationFailed(`Cyclical dependency found with pipeline aggregator [${node.name}]`);
    started.add(node);
    for (const path of pathsOf(node)) {
      const input = follow(path, nodes);
      if (input && isPipeline(input)) place(input);
    }
    ordered.add(node);
  }
  pipelines.forEach(place);
  return [...ordered];
}

/** Checks that a path names aggregations that exist, and gives the first, unless it is about the bucket itself. */
function follow(path: string, nodes: readonly AggregationNode[]): AggregationNode | undefined {
  const elements = parsePath(path);
  const last = elements.at(-1);
  if (!last) throw validationFailed(`Invalid path [${path}]`);
  if (last.key === undefined && (last.name === '_count' || last.name === '_key')) elements.pop();
  let level = nodes;
  const [first] = elements.map(({ name }, i) => {
    const node = level.find((each) => each.name === name);
    if (!node) throw validationFailed(`No aggregation ${i === 0 ? '' : `[${name}] `}found for path [${path}]`);
    level = node.children;
    return node;
  });
  return first;
}

function problemWithInput(
  node: AggregationNode,
  siblings: readonly AggregationNode[],
  parent: AggregationNode | undefined,
): string | undefined {
  const { input } = PIPELINE_TYPES[node.type];
  if (input === 'sibling') return problemWithSibling(node, siblings);
  const subject = `${node.type} aggregation [${node.name}]`;
  if (input === 'parent') {
    if (!parent) return `${subject} must be declared inside of another aggregation`;
    return hasManyBuckets(parent) ? undefined : `${subject} must have a multi-bucket aggregation as parent`;
  }
  if (!parent || !HISTOGRAM_TYPES.includes(parent.type)) {
    const detail = parent ? '' : " but doesn't have a parent";
    return `${subject} must have a histogram, date_histogram or auto_date_histogram as parent${detail}`;
  }
  const { minDocCount = 0 } = parent.options as { minDocCount?: number };
  return minDocCount === 0 ? undefined : `parent histogram of ${subject} must have min_doc_count of 0`;
}

function problemWithSibling(node: AggregationNode, siblings: readonly AggregationNode[]): string | undefined {
  const [path] = pathsOf(node);
  const sibling = follow(path, siblings);
  if (!sibling || isPipeline(sibling) || parsePath(path)[0].key?.startsWith("'"))
    return `buckets_path aggregation does not exist for aggregation [${node.name}]: ${path}`;
  // A composite aggregation shows only one page of its buckets.
  if (hasManyBuckets(sibling) && sibling.type !== 'composite') return undefined;
  return (
    `The first aggregation in buckets_path must be a multi-bucket aggregation for aggregation [${node.name}] ` +
    `found :${sibling.type} for buckets path: ${path}`
  );
}
