import { ask } from '../lib/api.ts';

type Flat = Record<string, string | string[] | undefined>;

export interface ClusterSettings {
  /** What has been set through the API. */
  readonly given: Flat;
  readonly defaults: Flat;
}

/** Is sent to the window after a change, for the other parts of the page that show settings. */
export const SETTINGS_CHANGED = 'ballast-settings-changed';

export async function loadSettings(signal: AbortSignal, withDefaults: boolean): Promise<ClusterSettings> {
  type Reply = Record<'persistent' | 'transient' | 'defaults', Flat | undefined>;
  const {
    persistent,
    transient,
    defaults = {},
  } = await ask<Reply>(`GET /_cluster/settings?flat_settings=true&include_defaults=${withDefaults}`, undefined, signal);
  return { given: { ...persistent, ...transient }, defaults };
}

/** For good. A transient value of the same name would hide it, and so goes. Null brings the default back. */
export async function changeSettings(changes: Record<string, string | null>): Promise<void> {
  const transient = Object.fromEntries(Object.keys(changes).map((name) => [name, null]));
  await ask('PUT /_cluster/settings', { persistent: changes, transient });
  dispatchEvent(new Event(SETTINGS_CHANGED));
}

export function spelt(value: Flat[string]): string {
  return [value ?? []].flat().join(', ');
}
