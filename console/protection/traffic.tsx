import type { ReactNode } from 'react';
import { ask, nodeIn } from '../lib/api.ts';
import { formatNumber } from '../lib/format.ts';
import { useAction, useResource } from '../lib/resource.ts';
import { Panel, Table } from '../ui/layout.tsx';
import { Badge, Failure, Loaded } from '../ui/states.tsx';
import { Request } from './searches.tsx';
import { changeSettings, type ClusterSettings } from './settings.ts';

type Client = { readonly remote_address: string; readonly last_user?: string } & Readonly<
  Record<`${'search' | 'bulk' | 'other'}_count`, number>
>;

interface Capture {
  readonly recording: boolean;
  readonly access: readonly (Readonly<Record<'time' | 'remote_address' | 'method' | 'url' | 'content', string>> & {
    readonly status: number;
  })[];
}

const SAMPLING = 'flowcontrol.log.access.enabled';
const POLL_MILLIS = 2000;
const MOST_SHOWN = 200;
/** What this screen asks all the time would bury the rest. */
const OWN_POLLS = /^\/(_access_log|_isolator_metrics|_nodes\/stats\/filter|_cluster\/settings\?flat_settings)/;

/** Without settings, the user may look and not change. */
export function TopClients({ settings }: { settings: ClusterSettings | undefined }): ReactNode {
  const action = useAction();
  const clients = useResource(
    async (signal) =>
      nodeIn<{ flow_control: { access_items: Client[] } }>(
        await ask('GET /_nodes/stats/filter/v2?detail', undefined, signal),
      ).flow_control.access_items,
    '',
    POLL_MILLIS,
  );
  const isOn = (settings?.given[SAMPLING] ?? settings?.defaults[SAMPLING]) === 'true';
  const totalOf = (client: Client): number => client.search_count + client.bulk_count + client.other_count;
  const toggle = settings && (
    <button onClick={() => action.run(() => changeSettings({ [SAMPLING]: String(!isOn) }))}>
      {isOn ? 'Stop counting' : 'Count by client'}
    </button>
  );
  return (
    <Panel title="Top clients" tools={toggle}>
      <Failure message={action.error} />
      <Loaded from={clients}>
        {(all) => (
          <Table
            label="Top clients"
            rows={all.toSorted((a, b) => totalOf(b) - totalOf(a))}
            columns={[
              ['Address', (client) => client.remote_address],
              ['Last user', (client) => client.last_user],
              ['Searches', (client) => formatNumber(client.search_count), 'number'],
              ['Bulks', (client) => formatNumber(client.bulk_count), 'number'],
              ['Others', (client) => formatNumber(client.other_count), 'number'],
            ]}
            empty={isOn ? 'No request has come yet.' : 'Requests are not being counted by client.'}
          />
        )}
      </Loaded>
    </Panel>
  );
}

export function AccessLog(): ReactNode {
  const action = useAction();
  const capture = useResource(
    async (signal) => nodeIn<Capture>(await ask('GET /_access_log', undefined, signal)),
    '',
    POLL_MILLIS,
  );
  const order = (route: string) => () => action.run(() => ask(route).then(capture.reload));
  const { recording = false, access = [] } = capture.data ?? {};
  const tools = (
    <>
      {recording && <Badge tone="red">recording</Badge>}
      <button disabled={recording} onClick={order('PUT /_access_log?duration_limit=30s')}>
        Record for 30 s
      </button>
      <button disabled={!recording && access.length === 0} onClick={order('DELETE /_access_log')}>
        {recording ? 'Stop and clear' : 'Clear'}
      </button>
    </>
  );
  return (
    <Panel title="Access log" tools={tools}>
      <Failure message={action.error} />
      <Loaded from={capture}>
        {() => (
          <Table
            label="Access log"
            rows={access
              .filter(({ url }) => !OWN_POLLS.test(url))
              .slice(-MOST_SHOWN)
              .reverse()}
            columns={[
              ['Time (UTC)', ({ time }) => time],
              ['Client', (record) => record.remote_address.slice(1)],
              ['Status', ({ status }) => <Badge tone={status < 400 ? 'green' : 'red'}>{status}</Badge>],
              ['Request', ({ method, url, content }) => <Request line={`${method} ${url}`} body={content} />, 'wide'],
            ]}
            empty={recording ? 'No request has come yet.' : 'Record to see requests as they come, with their bodies.'}
          />
        )}
      </Loaded>
    </Panel>
  );
}
