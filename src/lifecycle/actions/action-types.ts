import { member } from '../../json/value.ts';
import type { Members } from '../../request/members.ts';
import { checked, done, type ActionType, type RunAction } from '../step.ts';
import { allocation } from './allocation.ts';
import { freezeArchive, freezeLowCost } from './cold.ts';
import { rollover } from './rollover.ts';
import { shrink } from './shrink.ts';
import { snapshot } from './snapshot.ts';
import { whileWritten } from './write-index.ts';

export function setting(name: string, value: number | boolean): RunAction {
  return ({ index, indices }) =>
    indices.change(index, { [name]: value }).then(() => done(`[${name}] is set to [${value}]`));
}

function count(options: Members, name: string, least: number): number {
  const value = options.integer(name);
  if (value !== undefined && value >= least) return value;
  throw options.error(`needs a [${name}] of at least ${least}`);
}

const forceMerge: ActionType = (options) => {
  const segments = String(count(options, 'max_num_segments', 1));
  return async ({ index, indices }) => {
    await indices.change(index, { 'index.blocks.write': true });
    const reply = await indices.ask('indices.forceMerge', { index: index.name, max_num_segments: segments });
    if (member(reply, '_shards', 'failed') !== 0) throw new Error('some shards could not be merged');
    return done(`Merged into at most ${segments} segments`);
  };
};

const remove = checked(whileWritten('delete'), async ({ index, indices }) => {
  await indices.ask('indices.delete', { index: index.name });
  return done('Deleted');
});

const close: RunAction = async ({ index, indices }) => {
  if (!index.isClosed && member(await indices.ask('indices.close', { index: index.name }), 'acknowledged') !== true)
    throw new Error('the index could not be closed');
  return done('Closed');
};

const readOnly: ActionType = () => setting('index.blocks.write', true);
const readWrite: ActionType = () => setting('index.blocks.write', false);

export const ACTION_TYPES: ReadonlyMap<string, ActionType> = new Map<string, ActionType>([
  ['allocation', allocation],
  ['close', () => close],
  ['delete', () => remove],
  ['force_merge', forceMerge],
  // Neither backend has the frozen indices of Elasticsearch 7, so this is their block alone.
  ['freeze_index', readOnly],
  ['freeze_archive', freezeArchive],
  ['freeze_low_cost', freezeLowCost],
  ['index_priority', (options) => setting('index.priority', count(options, 'priority', 0))],
  [
    'open',
    () =>
      ({ index, indices }) =>
        indices.ask('indices.open', { index: index.name }).then(() => done('Opened')),
  ],
  ['read_only', readOnly],
  ['read_write', readWrite],
  ['replica_count', (options) => setting('index.number_of_replicas', count(options, 'number_of_replicas', 0))],
  ['rollover', rollover],
  ['shrink', shrink],
  ['snapshot', snapshot],
  ['unfreeze_index', readWrite],
]);

/** These deserve a better message than a misspelling does. */
export const LACKING_ACTIONS = [
  'alias',
  'convert_index_to_remote',
  'notification',
  'rollup',
  'stop_replication',
  'transform',
];
