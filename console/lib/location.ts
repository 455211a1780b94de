import { useMemo, useSyncExternalStore } from 'react';

/** The screen and its state, which stand after the URL's `#`. */
export interface Place {
  readonly screen: string;
  readonly params: URLSearchParams;
}

export function hrefOf(screen: string, params: Record<string, string> | URLSearchParams = {}): string {
  const query = String(new URLSearchParams(params));
  return `#/${screen}${query && `?${query}`}`;
}

export function go(screen: string, params?: Record<string, string> | URLSearchParams): void {
  location.hash = hrefOf(screen, params);
}

export function usePlace(): Place {
  const hash = useSyncExternalStore(onHashChange, () => location.hash);
  return useMemo(() => {
    const [, screen, query] = /^#?\/?([^?]*)\??(.*)/s.exec(hash) as RegExpExecArray;
    return { screen, params: new URLSearchParams(query) };
  }, [hash]);
}

function onHashChange(listener: () => void): () => void {
  addEventListener('hashchange', listener);
  return () => removeEventListener('hashchange', listener);
}
