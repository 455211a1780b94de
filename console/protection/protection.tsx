import type { ReactNode } from 'react';
import { useRights } from '../lib/user.ts';
import { Loaded } from '../ui/states.tsx';
import { BlockSwitch } from './block.tsx';
import { SettingForms } from './forms.tsx';
import { Searches } from './searches.tsx';
import { AccessLog, TopClients } from './traffic.tsx';
import { useSettings } from './use-settings.ts';

export function Protection(): ReactNode {
  return (
    <>
      <Searches />
      {useRights().isAdmin ? <Controls /> : <TopClients settings={undefined} />}
    </>
  );
}

function Controls(): ReactNode {
  return (
    <Loaded from={useSettings(true)}>
      {(settings) => (
        <>
          <TopClients settings={settings} />
          <AccessLog />
          <div className="grid thirds">
            <SettingForms settings={settings} />
          </div>
          <BlockSwitch settings={settings} />
        </>
      )}
    </Loaded>
  );
}
