import { member } from '../../json/value.ts';
import { done, waiting, type ActionType } from '../step.ts';

export const snapshot: ActionType = (options) => {
  const [repository, stem] = [options.string('repository'), options.string('snapshot')];
  if (!repository || !stem) throw options.error('needs a [repository] and a [snapshot]');
  return async ({ index, record: { action }, indices }) => {
    // The same attempt always has the same name, by which it is found again.
    const attempt = new Date(action.retriedAt ?? action.startedAt)
      .toISOString()
      .replace(/[-:]/g, '.')
      .replace('T', '-')
      .slice(0, -1);
    const filled = stem
      .replace(/\{\{\s*ctx\.index\s*\}\}/g, () => index.name)
      .replace(/\{\{\s*ctx\.indexUuid\s*\}\}/g, index.uuid);
    const name = [filled, ...(filled === stem ? [index.name] : []), attempt].join('-').toLowerCase();
    const [found] = [
      member(
        await indices.ask('snapshot.get', { repository, snapshot: name, ignore_unavailable: 'true' }),
        'snapshots',
      ),
    ].flat();
    if (!found)
      await indices.ask(
        'snapshot.create',
        { repository, snapshot: name },
        { indices: index.name, include_global_state: false },
      );
    const state = (member(found, 'state') ?? 'IN_PROGRESS') as string;
    if (state === 'IN_PROGRESS') return waiting(`Waiting for the snapshot [${name}]`);
    if (state === 'SUCCESS') return done(`Saved in the snapshot [${name}]`);
    throw new Error(
      `the snapshot [${name}] has ended as ${state}: ${(member(found, 'reason') ?? 'some shards are missing') as string}`,
    );
  };
};
