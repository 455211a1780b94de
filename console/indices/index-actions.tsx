import { useEffect, useState, type ReactNode } from 'react';
import { ask, route } from '../lib/api.ts';
import { formatBytes, formatNumber } from '../lib/format.ts';
import { go, hrefOf, usePlace } from '../lib/location.ts';
import { useResource } from '../lib/resource.ts';
import { useRights } from '../lib/user.ts';
import { ConfirmButton } from '../ui/dialog.tsx';
import { Failure, Loaded, Progress } from '../ui/states.tsx';
import type { IndexRow } from './catalogue.ts';

type Work = keyof typeof WORKS;

interface TaskState {
  readonly isOver: boolean;
  readonly failure: string | undefined;
  readonly note: string;
  readonly done: number;
  readonly total: number;
}

/** Each with its route, and how it is spoken of while it runs and afterwards. */
const WORKS = {
  freeze: ['_freeze_low_cost', 'Freezing', 'The index is frozen.'],
  unfreeze: ['_unfreeze_low_cost', 'Unfreezing', 'The index is local and writable again.'],
  archive: ['_freeze_archive', 'Archiving', 'The index is archived.'],
  restore: ['_freeze_archive_restore', 'Restoring', 'The index is restored and open.'],
} as const;
const POLL_MILLIS = 500;

export function IndexActions({ index: { name, tier, isClosed, documents } }: { index: IndexRow }): ReactNode {
  const disabled = !useRights().administers(name);
  // The task stands in the URL, so its progress outlasts a reload.
  const start = async (work: Work, body?: object): Promise<void> => {
    const reply = await ask<{ freeze_uuid?: string; task_uuid?: string }>(route`POST /${name}/${WORKS[work][0]}`, body);
    go('indices', { index: name, work, task: reply.freeze_uuid ?? reply.task_uuid ?? '' });
  };
  const archive = async (): Promise<void> => {
    if (!isClosed) await ask(route`POST /${name}/_close`);
    await start('archive').catch(async (error: unknown) => {
      if (!isClosed) await ask(route`POST /${name}/_open`);
      throw error;
    });
  };
  const restore = (form: FormData): Promise<void> =>
    start('restore', { days: Number(form.get('days')), tier: form.get('tier') });
  const remove = (): Promise<void> => ask(route`DELETE /${name}`).then(() => go('indices'));
  return (
    <>
      {!isClosed && <a href={hrefOf('search', { index: name })}>Search it</a>}
      {tier === 'local' && (
        <ConfirmButton title={`Freeze ${name}?`} verb="Freeze" disabled={disabled} act={() => start('freeze')}>
          <p>Its data moves to cold storage. It stays searchable, and refuses writes from now on.</p>
        </ConfirmButton>
      )}
      {(tier === 'frozen' || tier === 'restored') && (
        <>
          <ConfirmButton title={`Unfreeze ${name}?`} verb="Unfreeze" disabled={disabled} act={() => start('unfreeze')}>
            <p>Its data is copied back to the local disk, and it takes writes again.</p>
          </ConfirmButton>
          <ConfirmButton title={`Archive ${name}?`} verb="Archive" disabled={disabled} act={archive}>
            <p>It is closed, and cannot be searched until it has been restored, which can take hours.</p>
          </ConfirmButton>
        </>
      )}
      {tier === 'archived' && (
        <ConfirmButton title={`Restore ${name}?`} verb="Restore" disabled={disabled} act={restore}>
          <p>It opens by itself when its data can be read, and closes when the days are over.</p>
          <label>
            Days
            <input name="days" type="number" min={1} max={30} defaultValue={1} required />
          </label>
          <label>
            Speed
            <select name="tier">
              <option value="EXPEDITED">Expedited: minutes</option>
              <option value="STANDARD">Standard: hours</option>
            </select>
          </label>
        </ConfirmButton>
      )}
      <ConfirmButton title={`Delete ${name}?`} verb="Delete" isDangerous phrase={name} disabled={disabled} act={remove}>
        <p>
          {documents === undefined ? 'Its documents' : `Its ${formatNumber(documents)} documents`} and any copy in cold
          storage go for good.
        </p>
      </ConfirmButton>
    </>
  );
}

/** Of the task that the URL names, if it names one. */
export function TaskProgress({ onEnd }: { onEnd: () => void }): ReactNode {
  const { params } = usePlace();
  const [work, task] = [params.get('work') ?? '', params.get('task')];
  return (
    task !== null && Object.hasOwn(WORKS, work) && <Task key={task} work={work as Work} task={task} onEnd={onEnd} />
  );
}

function Task({ work, task, onEnd }: { work: Work; task: string; onEnd: () => void }): ReactNode {
  const [hasEnded, setEnded] = useState(false);
  const state = useResource(
    () => (work.endsWith('freeze') ? loadCopying(task) : loadArchiving(task)),
    task,
    hasEnded ? undefined : POLL_MILLIS,
  );
  useEffect(() => {
    if (!state.data?.isOver) return;
    setEnded(true);
    onEnd();
  }, [state.data?.isOver]);
  const [, running, ended] = WORKS[work];
  return (
    <Loaded from={state}>
      {({ isOver, failure, note, done, total }) => {
        if (!isOver) return <Progress label={`${running}: ${note}`} done={done} total={total} />;
        return failure === undefined ? (
          <p className="notice good" role="status">
            {ended}
          </p>
        ) : (
          <Failure message={`${running} has failed: ${failure}`} />
        );
      }}
    </Loaded>
  );
}

async function loadCopying(task: string): Promise<TaskState> {
  type Shard = { stage: string; failure: string | null; size: Record<'finished_bytes' | 'total_bytes', number> };
  const [[{ stage, failure, size }]] = Object.values(
    (await ask<{ indices: Record<string, Shard[]> }>(route`GET /_freeze_low_cost_progress/${task}`)).indices,
  );
  const [done, total] = [size.finished_bytes, size.total_bytes];
  const note = total === 0 ? 'preparing' : `${formatBytes(done)} of ${formatBytes(total)}`;
  return { isOver: stage !== 'INIT' && stage !== 'STARTED', failure: failure ?? undefined, note, done, total };
}

async function loadArchiving(task: string): Promise<TaskState> {
  const { stage, failure, files } = await ask<{
    stage: string;
    failure?: string;
    files: Record<'success' | 'total', number>;
  }>(route`GET /_freeze_archive_progress/${task}`);
  if (stage === 'RESTORE_DONE') return { isOver: false, failure, note: 'waiting for the store', done: 0, total: 0 };
  return {
    isOver: !/_(INIT|STARTED)$/.test(stage),
    failure,
    note: `${files.success} of ${files.total} files`,
    done: files.success,
    total: files.total,
  };
}
