import type { Settings } from '../settings/settings.ts';
import { entriesOf, type NodeState } from './node-state.ts';

/** The entries of `clusterSettings`, weakest first. Transient settings end with the process. */
export const LIFETIMES = ['persistent', 'transient'] as const;

export const clusterSettingsOf = entriesOf<Settings>('clusterSettings');

/** The settings that the node was started with, and over them those of `_cluster/settings`. */
export function settingsInForce(atStart: Settings, state: NodeState): Settings {
  const changed = clusterSettingsOf(state);
  return { ...atStart, ...changed.get('persistent'), ...changed.get('transient') };
}
