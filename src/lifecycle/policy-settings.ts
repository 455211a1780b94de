import type { Index } from '../backend/indices.ts';

export const ELASTIC_POLICY_SETTING = 'index.lifecycle.name';

export function policySetting({ settings }: Index, name: 'policy_id' | 'rollover_alias'): string | undefined {
  return (
    settings[`index.plugins.index_state_management.${name}`] ||
    settings[`index.opendistro.index_state_management.${name}`] ||
    (name === 'rollover_alias' && settings['index.lifecycle.rollover_alias']) ||
    undefined
  );
}
