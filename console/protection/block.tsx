import type { ReactNode } from 'react';
import { useAction } from '../lib/resource.ts';
import { ConfirmButton } from '../ui/dialog.tsx';
import { Panel } from '../ui/layout.tsx';
import { Badge, Failure } from '../ui/states.tsx';
import { changeSettings, type ClusterSettings } from './settings.ts';
import { useSettings } from './use-settings.ts';

const BLOCK = 'flowcontrol.break.enabled';
const POLL_MILLIS = 10_000;

/** On every screen, for as long as the block lasts. */
export function BlockBanner(): ReactNode {
  const { data } = useSettings(false, POLL_MILLIS);
  return (
    data?.given[BLOCK] === 'true' && (
      <div className="notice bad" role="alert">
        <span>All clients are blocked: searches and writes get a 503.</span>
        <Unblock />
      </div>
    )
  );
}

export function BlockSwitch({ settings: { given, defaults } }: { settings: ClusterSettings }): ReactNode {
  const isOn = (given[BLOCK] ?? defaults[BLOCK]) === 'true';
  const block = (
    <ConfirmButton
      title="Block all clients?"
      verb="Block all clients"
      isDangerous
      act={() => changeSettings({ [BLOCK]: 'true' })}
    >
      <p>
        Every application is disconnected, and its searches and writes are refused until you lift the block, even after
        a restart.
      </p>
      <p>Allowed addresses are let through. This console goes on showing and changing settings, but cannot search.</p>
    </ConfirmButton>
  );
  return (
    <Panel title="Block all" tools={isOn ? <Unblock /> : block}>
      <p className="muted">
        {isOn && <Badge tone="red">on</Badge>} For an emergency: it gives an overloaded server time to recover.
      </p>
    </Panel>
  );
}

function Unblock(): ReactNode {
  const action = useAction();
  return (
    <>
      <Failure message={action.error} />
      <button disabled={action.isBusy} onClick={() => action.run(() => changeSettings({ [BLOCK]: 'false' }))}>
        Lift the block
      </button>
    </>
  );
}
