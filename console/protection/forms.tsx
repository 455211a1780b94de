import { useState, type ReactNode } from 'react';
import { useAction } from '../lib/resource.ts';
import { Confirm } from '../ui/dialog.tsx';
import { Panel } from '../ui/layout.tsx';
import { Failure } from '../ui/states.tsx';
import { changeSettings, spelt, type ClusterSettings } from './settings.ts';

/** A setting's label, by its name. One that ends in `enabled` is a switch. */
type Labels = Readonly<Record<string, string>>;

const FORMS: Readonly<Record<string, Labels>> = {
  'Limits on searches': {
    'search.isolator.enabled': 'Cancel isolated searches when memory runs short',
    'search.isolator.time.enabled': 'Cancel searches at the time limit',
    'search.isolator.time.limit': 'Time limit',
    'search.isolator.time.management': 'Isolate a search after',
    'search.isolator.memory.task.limit': 'Isolate a search that holds',
    'search.isolator.memory.pool.limit': 'Heap for isolated searches',
    'search.isolator.count.limit': 'Most isolated searches',
  },
  'Limits on clients': {
    'flowcontrol.memory.enabled': 'Hold large requests while the heap is full',
    'flowcontrol.http.enabled': 'Apply the limits on connections and the deny list',
    'flowcontrol.memory.heap_limit': 'The heap is full at',
    'flowcontrol.http.concurrent': 'Most connections',
    'flowcontrol.http.newconnect': 'New connections a second',
    'flowcontrol.rate.address': 'Requests a second for an address',
    'flowcontrol.rate.user': 'Requests a second for a user',
  },
  'Address lists': {
    'flowcontrol.http.allow': 'Allowed, and free of all limits',
    'flowcontrol.http.deny': 'Denied',
    'flowcontrol.trusted_proxies': 'Trusted proxies',
  },
};
const [DENY, APPLIES_DENY] = ['flowcontrol.http.deny', 'flowcontrol.http.enabled'];

export function SettingForms({ settings }: { settings: ClusterSettings }): ReactNode {
  return Object.entries(FORMS).map(([title, labels]) => (
    <SettingForm key={title} title={title} labels={labels} settings={settings} />
  ));
}

/** It sends only what was changed. An empty field means the default, which it shows faintly. */
function SettingForm({
  title,
  labels,
  settings: { given, defaults },
}: {
  title: string;
  labels: Labels;
  settings: ClusterSettings;
}): ReactNode {
  const [edits, setEdits] = useState<Record<string, string>>({});
  const [[isAsking, setAsking], [isSaved, setSaved], action] = [useState(false), useState(false), useAction()];
  const edit = (name: string, value: string): void => {
    setEdits({ ...edits, [name]: value });
    setSaved(false);
  };
  const denied = spelt(edits[DENY] ?? given[DENY] ?? defaults[DENY]).trim();
  const locksOut = denied !== '' && (DENY in edits || edits[APPLIES_DENY] === 'true');
  const save = async (): Promise<void> => {
    const changes = Object.fromEntries(Object.entries(edits).map(([name, value]) => [name, value.trim() || null]));
    await changeSettings(locksOut ? { ...changes, [APPLIES_DENY]: 'true' } : changes);
    setEdits({});
    setSaved(true);
  };
  return (
    <Panel title={title}>
      <form
        className="stack"
        onSubmit={(event) => {
          event.preventDefault();
          if (locksOut) setAsking(true);
          else action.run(save);
        }}
      >
        {Object.entries(labels).map(([name, label]) =>
          name.endsWith('enabled') ? (
            <label key={name} className="check" title={name}>
              <input
                type="checkbox"
                checked={(edits[name] ?? given[name] ?? defaults[name]) === 'true'}
                onChange={({ target }) => edit(name, String(target.checked))}
              />{' '}
              {label}
            </label>
          ) : (
            <label key={name} className={DENY in labels ? undefined : 'beside'} title={name}>
              {label}
              <input
                value={edits[name] ?? spelt(given[name])}
                placeholder={spelt(defaults[name]) || 'Such as 10.0.0.7, 192.168.0.0/16'}
                onChange={({ target }) => edit(name, target.value)}
              />
            </label>
          ),
        )}
        <Failure message={action.error} />
        <div className="row end">
          <small role="status">{isSaved && 'Saved'}</small>
          <button disabled={action.isBusy || Object.keys(edits).length === 0}>Save</button>
        </div>
      </form>
      {isAsking && (
        <Confirm title="Deny these addresses?" verb="Deny them" isDangerous act={save} onClose={() => setAsking(false)}>
          <p>
            Clients at <code>{denied}</code> are disconnected at once, and the limits on connections apply. If your own
            address is among them, so is this console.
          </p>
        </Confirm>
      )}
    </Panel>
  );
}
