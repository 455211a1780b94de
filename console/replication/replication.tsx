import type { ReactNode } from 'react';
import { ask, route } from '../lib/api.ts';
import { counted, formatBytes, formatMillis, formatTime } from '../lib/format.ts';
import { hrefOf } from '../lib/location.ts';
import { useResource } from '../lib/resource.ts';
import { useRights } from '../lib/user.ts';
import { ConfirmButton } from '../ui/dialog.tsx';
import { Panel, Table } from '../ui/layout.tsx';
import { Badge, Empty, Failure, Loaded } from '../ui/states.tsx';
import { loadFollowers, loadLeaders, type Follower, type Leader, type Unsynced } from './followers.ts';

const POLL_MILLIS = 1500;
const OLD_LEADER: Readonly<Record<string, string>> = {
  drained: 'Fenced first; nothing was lost',
  pending: 'Not reached yet; it will be fenced when it is',
  fenced: 'Fenced',
  gone: 'It no longer has that index',
};

export function Lag({ lag_millis: lag, last_error: error }: Follower): ReactNode {
  return (
    <Badge tone={error ? 'red' : lag === null ? 'yellow' : 'green'}>
      {lag === null ? 'not synced yet' : formatMillis(lag)}
    </Badge>
  );
}

export function Replication(): ReactNode {
  const resource = useResource((signal) => Promise.all([loadLeaders(signal), loadFollowers(signal)]), '', POLL_MILLIS);
  return (
    <Loaded from={resource}>
      {([leaders, followers]) => {
        const unset = followers.map(({ remote_cluster: name }): [string, Leader] => [
          name,
          { connected: false, error: 'Its seeds are no longer set.' },
        ]);
        const all = [...new Map([...unset, ...leaders])];
        if (all.length === 0)
          return (
            <Empty>
              This server follows no leader. Name one in <a href={hrefOf('dev-tools')}>Dev Tools</a> with the setting{' '}
              <code>cluster.remote.rest.NAME.seeds</code>.
            </Empty>
          );
        return all.map(([name, leader]) => (
          <LeaderView
            key={name}
            name={name}
            leader={leader}
            followers={followers.filter((each) => each.remote_cluster === name)}
            onChange={resource.reload}
          />
        ));
      }}
    </Loaded>
  );
}

function LeaderView({
  name,
  leader,
  followers,
  onChange,
}: {
  name: string;
  leader: Leader;
  followers: readonly Follower[];
  onChange: () => void;
}): ReactNode {
  const { connected, error, promoted = {} } = leader;
  const promote = async (): Promise<void> => {
    const { acknowledged } = await ask<{ acknowledged: boolean }>(route`POST /_remote/rest/${name}/_promote`).finally(
      onChange,
    );
    if (!acknowledged) throw new Error('The promotion has not ended yet, and goes on.');
  };
  const tools = (
    <>
      <Badge tone={connected ? 'green' : 'red'}>{connected ? 'connected' : 'unreachable'}</Badge>
      <ConfirmButton
        title={`Take over from ${name}?`}
        verb="Promote"
        label="Promote this server"
        isDangerous
        disabled={!useRights().isAdmin || followers.length === 0}
        act={promote}
      >
        <p>{counted(followers.length, 'index stops', 'indices stop')} following, and will take writes here.</p>
        <p>
          {connected
            ? 'The leader is blocked first, and its last writes are copied. Its applications must then come here.'
            : 'The leader cannot be reached, so its last writes are not here. When it is back it is blocked, and those are saved in a file.'}
        </p>
      </ConfirmButton>
    </>
  );
  const link = (index: string): ReactNode => <a href={hrefOf('indices', { index })}>{index}</a>;
  return (
    <Panel title={`Leader: ${name}`} tools={tools}>
      <Failure message={error} />
      <Table
        label={`Followers of ${name}`}
        rows={followers}
        keyOf={({ index }) => index}
        columns={[
          ['Index', ({ index }) => link(index), 'name'],
          ['Follows', (follower) => follower.remote_index, 'name'],
          ['By', ({ mode }) => mode],
          ['Lag', (follower) => <Lag {...follower} />],
          ['Copied', ({ shards }) => formatBytes(shards[0][0].total_synced_bytes), 'number'],
          ['Now', stateOf, 'wide'],
        ]}
        empty="No index follows it."
      />
      {Object.keys(promoted).length > 0 && (
        <Table
          label={`Promoted from ${name}`}
          rows={Object.entries(promoted)}
          columns={[
            ['Promoted', ([index]) => link(index), 'name'],
            ['When', ([, fence]) => formatTime(fence.promoted_at)],
            [
              'The old leader',
              ([, fence]) => [OLD_LEADER[fence.old_leader], savedOf(fence.unsynced_writes)].filter(Boolean).join('. '),
              'wide',
            ],
          ]}
          empty=""
        />
      )}
    </Panel>
  );
}

function stateOf({ last_error: error, unsynced_writes: unsynced, shards }: Follower): string {
  const { bytes, finished_bytes: done } = shards[0][0].current;
  return (
    error?.reason ??
    (bytes > 0 ? `Copying ${formatBytes(done)} of ${formatBytes(bytes)}` : (savedOf(unsynced) ?? 'Following'))
  );
}

function savedOf(unsynced: Unsynced | undefined): string | undefined {
  return (
    unsynced &&
    `${counted(unsynced.documents + unsynced.deletions, 'write was', 'writes were')} not copied; see ${unsynced.file}`
  );
}
