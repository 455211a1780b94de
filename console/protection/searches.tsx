import type { ReactNode } from 'react';
import { ask, nodeIn, route } from '../lib/api.ts';
import { formatBytes, formatMillis, formatNumber, formatTime } from '../lib/format.ts';
import { useAction, useResource } from '../lib/resource.ts';
import { useRights } from '../lib/user.ts';
import { Figure, Panel, Table, type Column } from '../ui/layout.tsx';
import { Badge, Failure, Loaded } from '../ui/states.tsx';

interface Search {
  readonly method: string;
  readonly url: string;
  readonly query: string;
  readonly remote_address: string;
  readonly user?: string;
  readonly running_time_in_millis: number;
  readonly memory_in_bytes: number;
  readonly peak_memory_in_bytes: number;
}

interface Isolation {
  readonly running_count: number;
  readonly isolated_count: number;
  readonly isolated_memory_in_bytes: number;
  readonly total_cancel: number;
  readonly running?: readonly (Search & { readonly id: string; readonly isolated: boolean })[];
  readonly cancelled?: readonly (Search & { readonly time: string; readonly reason: string })[];
}

const POLL_MILLIS = 1000;
const MOST_SHOWN = 50;

const SHARED: readonly Column<Search>[] = [
  ['Search', ({ method, url, query }) => <Request line={`${method} ${url}`} body={query} />, 'wide'],
  ['Client', ({ user, remote_address: address }) => (user === undefined ? address : `${user} at ${address}`)],
  ['Time', (search) => formatMillis(search.running_time_in_millis), 'number'],
];

export function Request({ line, body }: { line: string; body: string }): ReactNode {
  if (body === '') return <code>{line}</code>;
  return (
    <details>
      <summary>
        <code>{line}</code>
      </summary>
      <pre>{body}</pre>
    </details>
  );
}

/** Only an admin sees the searches themselves, since they quote what users asked. */
export function Searches(): ReactNode {
  const [{ isAdmin }, action] = [useRights(), useAction()];
  const isolation = useResource(
    async (signal) =>
      nodeIn<Isolation>(await ask(`GET /_isolator_metrics${isAdmin ? '?detailed' : ''}`, undefined, signal)),
    '',
    POLL_MILLIS,
  );
  const cancel = (id: string): void =>
    action.run(() => ask(route`POST /_isolator/${id}/_cancel`).finally(isolation.reload));
  return (
    <Loaded from={isolation}>
      {({ running, cancelled, ...counts }) => (
        <>
          <dl className="figures">
            <Figure label="Running">{formatNumber(counts.running_count)}</Figure>
            <Figure label="Isolated">{formatNumber(counts.isolated_count)}</Figure>
            <Figure label="Held by isolated searches">{formatBytes(counts.isolated_memory_in_bytes)}</Figure>
            <Figure label="Cancelled since the start">{formatNumber(counts.total_cancel)}</Figure>
          </dl>
          {running && (
            <Panel title="Running searches">
              <Failure message={action.error} />
              <Table
                label="Running searches"
                rows={running.slice(0, MOST_SHOWN)}
                keyOf={({ id }) => id}
                columns={[
                  ...SHARED,
                  ['Memory', (search) => formatBytes(search.memory_in_bytes), 'number'],
                  [
                    'State',
                    ({ isolated }) => (
                      <Badge tone={isolated ? 'yellow' : undefined}>{isolated ? 'isolated' : 'running'}</Badge>
                    ),
                  ],
                  [
                    'Action',
                    ({ id }) => (
                      <button className="risky" onClick={() => cancel(id)}>
                        Cancel
                      </button>
                    ),
                  ],
                ]}
                empty="No search is running."
              />
            </Panel>
          )}
          {cancelled && (
            <Panel title="Cancelled searches">
              <Table
                label="Cancelled searches"
                rows={cancelled.toReversed().slice(0, MOST_SHOWN)}
                columns={[
                  ['When', ({ time }) => formatTime(time)],
                  ...SHARED,
                  ['Most memory', (search) => formatBytes(search.peak_memory_in_bytes), 'number'],
                  ['Why', ({ reason }) => reason, 'wide'],
                ]}
                empty="No search has been cancelled."
              />
            </Panel>
          )}
        </>
      )}
    </Loaded>
  );
}
