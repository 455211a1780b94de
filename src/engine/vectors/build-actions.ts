import { jsonReply } from '../../backend/replies.ts';
import { rangeOf } from '../../common/bytes.ts';
import { ApiError, illegalArgument } from '../../common/errors.ts';
import { MAX_TRAINED_CENTROIDS } from '../../index/dictionary/dictionary-jobs.ts';
import { hasCodes, type VectorField } from '../../index/mapping/fields/vector/vector-field.ts';
import { Members } from '../../request/members.ts';
import type { WriteOperation } from '../../request/write-operation.ts';
import { waitFor, type Task } from '../../runtime/job.ts';
import { readBetween } from '../../search/vector/nearest-query.ts';
import { addIndex, checkNameIsFree } from '../index-life/new-index.ts';
import { summarizeShards } from '../shard-counts.ts';
import { compose } from '../templates/compose.ts';
import { finishParams, objectBody, targetsOf } from '../write-thread/administration.ts';
import { applyWrites } from '../write-thread/apply-writes.ts';
import type { WriteAction, WriteCall } from '../write-thread/write-action.ts';
import { checkCanRegister, register } from './dictionary-actions.ts';
import { chosenField, oneIndex, vectorFieldsOf } from './vector-targets.ts';

const USUAL_ROUNDS = 10;
const CENTROID_FIELD = 'centroid';
const CENTROIDS_PER_WRITE = 1000;

/** Merges each index into one segment, and builds the graphs that have waited for this. */
export const buildLazyGraphs: WriteAction = function* (call) {
  const members = new Members(objectBody(call) ?? {}, 'indexing', 'x_content_parse_exception');
  const name = members.string('field');
  members.finish();
  const builds = targetsOf(call, { refusesClosed: true, requiresSome: true, access: 'writeMetadata' }).map((entry) => {
    const fields = name === undefined ? vectorFieldsOf(entry) : [chosenField(entry, name)];
    const lazyFields = fields.flatMap((field) => ((field.graph ?? field.lists) ? [field.name] : []));
    if (lazyFields.length > 0) return { writer: entry.writer, lazyFields };
    throw illegalArgument(`index [${entry.name}] has no graph or lists to build${name ? ` for field [${name}]` : ''}`);
  });
  for (const { writer, lazyFields } of builds) {
    yield* waitFor(writer.forceMerge({ maxSegments: 1, lazyFields }));
    writer.refresh();
    yield* waitFor(writer.commit());
  }
  return jsonReply({
    acknowledged: true,
    _shards: summarizeShards(builds.map(({ writer }) => writer.metadata.settings)),
  });
};

/** Clusters an index's vectors, puts the centroids in a new index, and registers that under its own name. */
export const trainDictionary: WriteAction = function* (call) {
  const { params, catalog } = call;
  const members = new Members(objectBody(call) ?? {}, 'train', 'x_content_parse_exception');
  const source = oneIndex(params.required('index'), catalog);
  const field = chosenField(source, members.string('field'));
  const name = members.string('dict_name') ?? `${source.name}_dict`;
  const centroidCount = readBetween(members, 'centroids', 1, MAX_TRAINED_CENTROIDS);
  const rounds = readBetween(members, 'iterations', 1, 1000) ?? USUAL_ROUNDS;
  members.finish();
  finishParams(params);
  if (!hasCodes(field))
    throw illegalArgument(`k-means does not apply to the metric [${field.metric}] of field [${field.name}]`);
  checkNameIsFree(name, catalog.names);
  checkCanRegister(name, catalog);
  const centroids = yield* waitFor(
    source.writer.withFiles(({ metadata, segments }, folder) => {
      const order = { folder, metadata, segments, field: field.name, centroidCount, rounds };
      return catalog.host.background.request('trainCentroids', order).result;
    }),
  );
  yield* createCentroidIndex(name, field, centroids, call);
  const index = oneIndex(name, catalog);
  const { count } = yield* waitFor(register(name, index, chosenField(index, CENTROID_FIELD), catalog));
  return jsonReply({
    acknowledged: true,
    dict_name: name,
    centroids: count,
    dimension: field.dimension,
    metric: field.metric,
  });
};

function* createCentroidIndex(
  name: string,
  { dimension, metric }: VectorField,
  centroids: Float32Array,
  { catalog, job }: WriteCall,
): Task<void> {
  const mappings = { properties: { [CENTROID_FIELD]: { type: 'vector', dimension, metric, indexing: true } } };
  const settings = { vector: true, number_of_replicas: 0 };
  yield* waitFor(catalog.inTurn(() => addIndex(catalog, compose(name, [], { settings, mappings }))));
  const count = centroids.length / dimension;
  for (let first = 0; first < count; first += CENTROIDS_PER_WRITE) {
    const operations = Array.from({ length: Math.min(CENTROIDS_PER_WRITE, count - first) }, (_, i): WriteOperation => {
      const values = Array.from(centroids.subarray((first + i) * dimension, (first + i + 1) * dimension));
      const source = rangeOf(JSON.stringify({ [CENTROID_FIELD]: values }));
      return {
        kind: 'index',
        index: name,
        id: rangeOf(String(first + i)),
        source,
        routing: undefined,
        condition: undefined,
        update: undefined,
      };
    });
    const isLast = first + CENTROIDS_PER_WRITE >= count;
    for (const { end } of yield* applyWrites(operations, isLast ? 'true' : 'false', catalog, job))
      if (end instanceof ApiError) throw end;
  }
}
