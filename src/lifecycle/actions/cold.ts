import { FROZEN_SETTING } from '../../backend/cold-tier.ts';
import { isRunning, newestOf } from '../../cold/records.ts';
import { checked, done, waiting, type ActionType, type Outcome, type Step } from '../step.ts';
import { whileWritten } from './write-index.ts';

export const freezeLowCost: ActionType = () => checked(whileWritten('freeze'), (step) => follow('freeze', step));

export const freezeArchive: ActionType = () => (step) => follow('archive', step);

/** Starts one task for each attempt, and waits for it. */
async function follow(
  work: 'freeze' | 'archive',
  { index, record: { action }, indices, nodeState }: Step,
): Promise<Outcome> {
  const record = newestOf(nodeState(), index.uuid, [work]);
  if (record && isRunning(record)) return waiting(`Waiting for the task [${record.task}] to ${work} it`);
  if (work === 'freeze' && (await indices.again(index))?.settings[FROZEN_SETTING] === 'true') return done('Frozen');
  if (record && record.startedAt >= (action.retriedAt ?? action.startedAt)) {
    if (record.stage !== 'DONE') throw new Error(record.failure);
    if (work === 'archive') return done('Archived');
  }
  await indices.ask(`cold.${work}`, { index: index.name });
  return waiting(`Waiting for a task to ${work} it`);
}
