import type { JsonObject } from '../../json/value.ts';
import { Members } from '../../request/members.ts';
import { ACTION_TYPES, setting } from '../actions/action-types.ts';
import { allocation } from '../actions/allocation.ts';
import { whileWritten } from '../actions/write-index.ts';
import { checked, done, type ActionType, type RunAction } from '../step.ts';

const ROLLOVER_CONDITIONS = {
  max_age: 'min_index_age',
  max_docs: 'min_doc_count',
  max_size: 'min_size',
  max_primary_shard_size: 'min_primary_shard_size',
};

const own = (name: string): ActionType => ACTION_TYPES.get(name) as ActionType;
const nothingToDo: RunAction = () => Promise.resolve(done('There is nothing to do'));

/** Elasticsearch does not block the writes of a data stream or an alias. */
const afterWrites =
  (type: ActionType): ActionType =>
  (options) =>
    checked(whileWritten('block writes'), type(options));

const rollover: ActionType = (options) => {
  const conditions: JsonObject = {};
  for (const [theirs, ours] of Object.entries(ROLLOVER_CONDITIONS)) {
    const value = options.string(theirs);
    if (value !== undefined) conditions[ours] = value;
  }
  if (Object.keys(conditions).length === 0)
    throw options.error(`needs one of [${Object.keys(ROLLOVER_CONDITIONS).join(', ')}]`);
  const run = own('rollover')(new Members(conditions, 'rollover'));
  return checked(
    async (step) =>
      step.index.settings['index.lifecycle.indexing_complete'] === 'true'
        ? done('Its indexing is complete')
        : run.check?.(step),
    run,
  );
};

const allocate: ActionType = (options) => {
  const replicas = options.integer('number_of_replicas');
  const rules = Object.fromEntries(['require', 'include', 'exclude'].map((kind) => [kind, options.object(kind) ?? {}]));
  const hasRules = Object.values(rules).some((rule) => Object.keys(rule).length > 0);
  const move = hasRules ? allocation(new Members({ ...rules, wait_for: true }, 'allocate')) : undefined;
  if (replicas === undefined) return move ?? nothingToDo;
  const replicate = setting('index.number_of_replicas', replicas);
  return move ? (step) => replicate(step).then(() => move(step)) : replicate;
};

/** In the order in which a phase runs them. Any other action comes first, and holds the index. */
export const ELASTIC_ACTIONS: ReadonlyMap<string, ActionType> = new Map<string, ActionType>([
  ['set_priority', own('index_priority')],
  // Neither backend has Elasticsearch's followers, tiers or frozen indices.
  ['unfollow', () => nothingToDo],
  ['rollover', rollover],
  ['readonly', afterWrites(own('read_only'))],
  ['allocate', allocate],
  ['migrate', (options) => (options.boolean('enabled'), nothingToDo)],
  ['shrink', own('shrink')],
  ['forcemerge', afterWrites(own('force_merge'))],
  ['freeze', () => nothingToDo],
  ['delete', (options) => (options.boolean('delete_searchable_snapshot'), own('delete')(options))],
]);
