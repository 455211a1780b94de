import { useEffect } from 'react';
import { useResource, type Resource } from '../lib/resource.ts';
import { loadSettings, SETTINGS_CHANGED, type ClusterSettings } from './settings.ts';

export function useSettings(withDefaults: boolean, pollMillis?: number): Resource<ClusterSettings> {
  const settings = useResource((signal) => loadSettings(signal, withDefaults), '', pollMillis);
  useEffect(() => {
    addEventListener(SETTINGS_CHANGED, settings.reload);
    return () => removeEventListener(SETTINGS_CHANGED, settings.reload);
  }, []);
  return settings;
}
