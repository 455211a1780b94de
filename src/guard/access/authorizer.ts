import type { Action } from '../../backend/actions.ts';
import type { Backend, Call, Reply } from '../../backend/backend.ts';
import { changed, type Next } from '../../backend/calls.ts';
import { checkBulk, checkMultiGet, checkMultiSearch } from './batch-checks.ts';
import { Catalogue } from './catalogue.ts';
import type { Check } from './check.ts';
import { checkAliases, checkFollowers, checkReindex, narrowing, onDocument, requiring } from './index-checks.ts';
import type { Principal } from './logins.ts';
import { Scope } from './scope.ts';
import { checkIds, checkSearch } from './search-checks.ts';

const anybody: Check = (call, { next }) => next(changed(call, {}));
const orElse =
  (isAllowed: (call: Call, principal: Principal) => boolean, otherwise?: Check): Check =>
  (call, checking) => {
    if (isAllowed(call, checking.scope.principal)) return anybody(call, checking);
    if (otherwise) return otherwise(call, checking);
    throw checking.scope.forbidden(`use [${call.action}]`);
  };
const monitors = (otherwise?: Check): Check => orElse((_, { rights }) => rights.monitors, otherwise);

/** What those who are not admins may do. An action that is not here is for admins alone. */
const RULES: readonly (readonly [Check, ...Action[]])[] = [
  [anybody, 'info', 'license', 'xpack', 'cat', 'scripts.languages', 'scripts.contexts'],
  // Whoever may search has texts embedded anyway.
  [anybody, 'ml.infer', 'ml.getModels', 'inference.infer'],
  [monitors(), 'ml.modelStats', 'ism.explain', 'ilm.explain', 'cat.snapshots', 'snapshot.status', 'indices.recovery'],
  // A task's id cannot be guessed.
  [anybody, 'cold.progress', 'cold.archiveProgress'],
  [monitors(), 'cold.stats', 'cold.localCacheStats', 'cold.rate'],
  [monitors(), 'sync.remotes', 'sync.getPatterns'],
  [monitors(checkFollowers), 'sync.stats'],
  // These know who is asking.
  [
    anybody,
    'security.authenticate',
    'security.changePassword',
    'security.createKey',
    'security.getKeys',
    'security.deleteKeys',
  ],
  [
    monitors(),
    'metrics',
    'flow.stats',
    'gateway.status',
    'nodes.stats',
    'nodes.info',
    'cluster.stats',
    'cluster.pendingTasks',
  ],
  [
    monitors(),
    'cat.aliases',
    'cat.allocation',
    'cat.clusterManager',
    'cat.fielddata',
    'cat.health',
    'cat.nodeAttributes',
  ],
  [monitors(), 'cat.nodes', 'cat.pendingTasks', 'cat.plugins', 'cat.repositories', 'cat.templates', 'cat.threadPool'],
  [
    monitors(),
    'vector.stats',
    'vector.bpackStats',
    'vector.knnStats',
    'ilm.status',
    'ilm.getPolicies',
    'ism.getPolicies',
  ],
  [monitors(), 'indexTemplates.get', 'componentTemplates.get', 'legacyTemplates.get'],
  // The details of searches quote their queries.
  [
    orElse(({ params }, { rights }) => rights.monitors && params.detailed === undefined),
    'isolator.metrics',
    'tasks.list',
  ],
  [
    monitors(narrowing()),
    'cluster.health',
    'indices.stats',
    'indices.segments',
    'cat.indices',
    'cat.freezeIndices',
    'cat.archiveIndices',
    'cat.shards',
    'cat.segments',
  ],

  [
    checkSearch,
    'search',
    'count',
    'searchTemplate',
    'validateQuery',
    'fieldCaps',
    'pointInTime.create',
    'pointInTime.open',
  ],
  [checkSearch, 'cat.count', 'searchShards'],
  [
    checkIds,
    'scroll',
    'clearScroll',
    'pointInTime.delete',
    'pointInTime.close',
    'tasks.get',
    'tasks.cancel',
    'rethrottle',
  ],
  [checkMultiSearch, 'msearch', 'msearchTemplate'],
  [checkMultiGet, 'mget'],
  [onDocument('read'), 'get', 'getSource'],
  [requiring('read'), 'explain', 'sync.state', 'sync.file'],
  [orElse(({ params }) => params.index === undefined, requiring('read')), 'indices.analyze'],
  [
    narrowing(),
    'indices.get',
    'indices.exists',
    'indices.getMapping',
    'indices.getFieldMapping',
    'indices.getSettings',
    'aliases.get',
  ],
  [narrowing('read', 'name'), 'indices.resolve'],
  [monitors(requiring('read', 'name')), 'dataStreams.get', 'dataStreams.stats'],

  [checkBulk, 'bulk'],
  [onDocument('write'), 'index', 'create', 'update', 'delete'],
  [requiring('write'), 'updateByQuery', 'deleteByQuery'],
  // The bulk helpers of clients refresh all indices.
  [narrowing('write'), 'indices.refresh', 'indices.flush'],
  [checkReindex, 'reindex'],

  [
    requiring('admin'),
    'indices.create',
    'indices.delete',
    'indices.putMapping',
    'indices.putSettings',
    'indices.open',
    'indices.close',
  ],
  [requiring('admin'), 'indices.forceMerge', 'indices.clearCache', 'indices.addBlock', 'indices.rollover'],
  [
    requiring('admin'),
    'indices.shrink',
    'indices.split',
    'indices.clone',
    'vector.build',
    'vector.warmUp',
    'vector.knnClearCache',
  ],
  [requiring('admin'), 'cold.freeze', 'cold.unfreeze', 'cold.archive', 'cold.restore'],
  [requiring('admin', 'name'), 'dataStreams.create', 'dataStreams.delete'],
  [checkAliases, 'aliases.put', 'aliases.delete', 'aliases.update'],
];

const CHECKS = new Map(RULES.flatMap(([check, ...actions]) => actions.map((action) => [action, check] as const)));
const CHANGES_CATALOGUE = /^(indices|aliases|dataStreams|ingest|snapshot)\./;

/** Holds users who are not admins to their roles. */
export class Authorizer {
  private readonly catalogue: Catalogue;

  constructor(private readonly backend: Backend) {
    this.catalogue = new Catalogue(backend);
  }

  async run(call: Call, principal: Principal, next: Next): Promise<Reply> {
    const scope = new Scope(principal, this.catalogue);
    const check = CHECKS.get(call.action);
    if (!check) throw scope.forbidden(`use [${call.action}]`);
    return check(call, { scope, backend: this.backend, next });
  }

  /** Is given everybody's calls, since an admin's change what names stand for. */
  noteChanges({ action, method }: Call, reply: Promise<Reply>): Promise<Reply> {
    return method !== 'GET' && CHANGES_CATALOGUE.test(action) ? reply.finally(() => this.catalogue.forget()) : reply;
  }
}
