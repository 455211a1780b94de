import { useState, type ReactNode } from 'react';
import { counted, formatBytes, formatNumber } from '../lib/format.ts';
import { hrefOf, usePlace } from '../lib/location.ts';
import { useResource } from '../lib/resource.ts';
import { Lag } from '../replication/replication.tsx';
import { Panel, Table, type Column } from '../ui/layout.tsx';
import { Badge, Loaded } from '../ui/states.tsx';
import { loadIndices, type IndexRow } from './catalogue.ts';
import { IndexDetail, PolicyState, TierBadge } from './index-detail.tsx';

const POLL_MILLIS = 3000;
const MOST_SHOWN = 500;

const COLUMNS: readonly Column<IndexRow>[] = [
  ['Index', ({ name }) => <a href={hrefOf('indices', { index: name })}>{name}</a>, 'name'],
  ['Health', ({ health, isClosed }) => (isClosed ? <Badge>closed</Badge> : <Badge tone={health}>{health}</Badge>)],
  ['Documents', ({ documents }) => documents !== undefined && formatNumber(documents), 'number'],
  ['Size', ({ bytes }) => bytes !== undefined && formatBytes(bytes), 'number'],
  ['Tier', ({ tier }) => <TierBadge tier={tier} />],
  ['Lifecycle', ({ lifecycle }) => lifecycle && <PolicyState {...lifecycle} />],
  ['Sync lag', ({ follower }) => follower && <Lag {...follower} />],
];

export function Indices(): ReactNode {
  const index = usePlace().params.get('index');
  return index === null ? <IndexList /> : <IndexDetail key={index} name={index} />;
}

function IndexList(): ReactNode {
  const indices = useResource((signal) => loadIndices('*', signal), '', POLL_MILLIS);
  const [[filter, setFilter], [showsSystem, setShowsSystem]] = [useState(''), useState(false)];
  const tools = (
    <>
      <label className="check">
        <input type="checkbox" checked={showsSystem} onChange={({ target }) => setShowsSystem(target.checked)} /> System
        indices
      </label>
      <input
        type="search"
        aria-label="Filter by name"
        placeholder="Filter by name"
        value={filter}
        onChange={({ target }) => setFilter(target.value)}
      />
    </>
  );
  return (
    <Loaded from={indices}>
      {(all) => {
        const rows = all.filter(
          ({ name }) => name.includes(filter.toLowerCase()) && (showsSystem || !/^\.(?!ds-)/.test(name)),
        );
        return (
          <Panel title={counted(rows.length, 'index', 'indices')} tools={tools}>
            <Table
              label="Indices"
              rows={rows.slice(0, MOST_SHOWN)}
              columns={COLUMNS}
              keyOf={({ name }) => name}
              empty={filter ? 'No index has that in its name.' : 'There are no indices yet.'}
            />
            {rows.length > MOST_SHOWN && <small>The first {MOST_SHOWN} are shown. Filter to find the others.</small>}
          </Panel>
        );
      }}
    </Loaded>
  );
}
