import type { ReactNode } from 'react';
import { fieldsOf, loadMappings } from '../lib/fields.ts';
import { formatBytes, formatNumber } from '../lib/format.ts';
import { textOf } from '../lib/json.ts';
import { hrefOf } from '../lib/location.ts';
import { useResource } from '../lib/resource.ts';
import type { Explanation } from '../lifecycle/policies.ts';
import { Lag } from '../replication/replication.tsx';
import { Figure, Panel, Table } from '../ui/layout.tsx';
import { Badge, Empty, Loaded } from '../ui/states.tsx';
import { loadIndices, type Tier } from './catalogue.ts';
import { IndexActions, TaskProgress } from './index-actions.tsx';

const POLL_MILLIS = 1500;

export function TierBadge({ tier }: { tier: Tier }): ReactNode {
  return <Badge tone={tier === 'local' ? undefined : 'blue'}>{tier}</Badge>;
}

export function PolicyState({ policy, state = 'starting', hasFailed }: Explanation): ReactNode {
  return (
    <span>
      {policy}: <Badge tone={hasFailed ? 'red' : undefined}>{hasFailed ? `failed in ${state}` : state}</Badge>
    </span>
  );
}

export function IndexDetail({ name }: { name: string }): ReactNode {
  const rows = useResource((signal) => loadIndices(name, signal), name, POLL_MILLIS);
  const fields = useResource(async (signal) => fieldsOf(await loadMappings(name, signal)), name);
  return (
    <>
      <a href={hrefOf('indices')}>← All indices</a>
      <Loaded from={rows}>
        {(found) => {
          const index = found.find((row) => row.name === name);
          if (!index) return <Empty>No index has exactly that name.</Empty>;
          const { health, isClosed, documents, bytes, tier, settings, lifecycle, follower } = index;
          return (
            <>
              <Panel title={name} tools={<IndexActions index={index} />}>
                <TaskProgress onEnd={rows.reload} />
                <dl className="figures plain">
                  <Figure label="Health">
                    {isClosed ? <Badge>closed</Badge> : <Badge tone={health}>{health}</Badge>}
                  </Figure>
                  <Figure label="Documents">{documents === undefined ? '–' : formatNumber(documents)}</Figure>
                  <Figure label="Size">{bytes === undefined ? '–' : formatBytes(bytes)}</Figure>
                  <Figure label="Tier">
                    <TierBadge tier={tier} />
                  </Figure>
                  {lifecycle && (
                    <Figure label="Lifecycle">
                      <PolicyState {...lifecycle} />
                      <small>{lifecycle.message}</small>
                    </Figure>
                  )}
                  {follower && (
                    <Figure label="Sync lag">
                      <Lag {...follower} />
                      <small>
                        {follower.last_error?.reason ??
                          `Follows ${follower.remote_index} of ${follower.remote_cluster}`}
                      </small>
                    </Figure>
                  )}
                </dl>
              </Panel>
              <div className="grid">
                <Panel title="Mapping">
                  <Loaded from={fields}>
                    {(all) => (
                      <Table
                        label="Fields"
                        rows={all}
                        columns={[
                          ['Field', (field) => field.name, 'name'],
                          ['Type', ({ type }) => <code>{type}</code>],
                        ]}
                        empty="No field is mapped yet."
                      />
                    )}
                  </Loaded>
                </Panel>
                <Panel title="Settings">
                  <Table
                    label="Settings"
                    rows={Object.entries(settings)}
                    columns={[
                      ['Setting', ([key]) => key, 'name'],
                      ['Value', ([, value]) => <code>{textOf(value)}</code>, 'name'],
                    ]}
                    empty="Your roles do not show them."
                  />
                </Panel>
              </div>
            </>
          );
        }}
      </Loaded>
    </>
  );
}
