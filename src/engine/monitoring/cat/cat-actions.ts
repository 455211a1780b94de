import type { MainActions } from '../../actions/engine-parts.ts';
import { catAliases, catCount, catHealth, catHelp, catTemplates, emptyTable } from './cluster.ts';
import { catIndices, catSegments, catShards } from './indices.ts';
import { catAllocation, catManager, catNodeAttributes, catNodes, catThreadPool } from './nodes.ts';

export const CAT_ACTIONS: MainActions = {
  cat: catHelp,
  'cat.aliases': catAliases,
  'cat.allocation': catAllocation,
  'cat.clusterManager': catManager,
  'cat.count': catCount,
  'cat.health': catHealth,
  'cat.indices': catIndices,
  'cat.nodes': catNodes,
  'cat.segments': catSegments,
  'cat.shards': catShards,
  'cat.templates': catTemplates,
  'cat.threadPool': catThreadPool,
  'cat.fielddata': emptyTable(
    ['id', 'the id of the node'],
    ['host h', 'its host'],
    ['ip', 'its address'],
    ['node n', 'its name'],
    ['field f', 'the field'],
    ['size s', 'the heap that it takes'],
  ),
  'cat.nodeAttributes': catNodeAttributes,
  'cat.pendingTasks': emptyTable(
    ['insertOrder o', 'its place in the queue'],
    ['timeInQueue t', 'how long it has waited'],
    ['priority p', 'its priority'],
    ['source s', 'its cause'],
  ),
  'cat.plugins': emptyTable(
    ['id', 'the id of the node', true],
    ['name n', 'its name'],
    ['component c', 'the plug-in'],
    ['version v', 'its version'],
    ['description d', 'what it does', true],
  ),
};
