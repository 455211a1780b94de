import type { BackgroundJob } from '../../backend/feature-host.ts';
import { entriesOf } from '../../backend/node-state.ts';
import { entriesIn, member } from '../../json/value.ts';
import type { GatewayParts } from '../gateway-parts.ts';

/** A snapshot that was taken to freeze an index. */
export interface OwnSnapshot {
  /** Its route. */
  readonly path: string;
  /** Of the index, for as long as which it is kept. */
  readonly uuid: string;
}

export const ownSnapshotsIn = entriesOf<OwnSnapshot>('coldLeftovers');

/** Before it is taken. One that has been noted stays in its repository, whatever the setting says later. */
export async function noteSnapshot(
  name: string,
  uuid: string,
  repository: () => string,
  { state }: Pick<GatewayParts, 'state'>,
): Promise<OwnSnapshot> {
  await state.change(({ coldLeftovers }) => {
    if (coldLeftovers.has(name)) return;
    coldLeftovers.set(name, JSON.stringify({ path: `/_snapshot/${encodeURIComponent(repository())}/${name}`, uuid }));
  });
  return ownSnapshotsIn(state.current).get(name) as OwnSnapshot;
}

/** Deletes the snapshots of the frozen indices that are gone, by whichever way they went. */
export function removingSnapshots({ upstream, state }: Pick<GatewayParts, 'upstream' | 'state'>): BackgroundJob {
  return {
    name: 'frozen-snapshots',
    async run(isHeld) {
      const noted = ownSnapshotsIn(await state.loaded());
      if (noted.size === 0) return;
      const indices = entriesIn(
        await upstream.get('GET /_all/_settings/index.uuid?expand_wildcards=all&flat_settings=true'),
      );
      const uuids = new Set(indices.map(([, index]) => member(index, 'settings', 'index.uuid')));
      for (const [name, { path, uuid }] of noted) {
        if (uuids.has(uuid) || !isHeld()) continue;
        // The cluster refuses while a user has mounted it under another name.
        const { status } = await upstream.ask(`DELETE ${path}`);
        if (status === 200 || status === 404) await state.change(({ coldLeftovers }) => coldLeftovers.delete(name));
      }
    },
  };
}
