import { useEffect, useState } from 'react';

const PAUSE_MILLIS = 200;

export interface Fetched<Value> {
  /** The last that came, which stays while the next is on its way. */
  readonly value?: Value;
  readonly error?: string;
  readonly isLoading: boolean;
}

/** Fetches a URL once it has stood still for a moment. An answer that was overtaken is never shown. */
export function useDebouncedFetch<Value>(url: string | undefined): Fetched<Value> {
  const [fetched, setFetched] = useState<{ url?: string; value?: Value; error?: string }>({});
  useEffect(() => {
    if (url === undefined) return undefined;
    const overtaken = new AbortController();
    const load = async (): Promise<void> => {
      try {
        const response = await fetch(url, { signal: overtaken.signal });
        const body = await response.json();
        setFetched(response.ok ? { url, value: body } : { url, error: body.error });
      } catch {
        if (!overtaken.signal.aborted) setFetched({ url, error: 'The shop cannot be reached' });
      }
    };
    const timer = setTimeout(load, PAUSE_MILLIS);
    return () => {
      clearTimeout(timer);
      overtaken.abort();
    };
  }, [url]);
  return url === undefined ? { isLoading: false } : { ...fetched, isLoading: fetched.url !== url };
}

/** A state that outlasts the page. */
export function useStored<Value>(key: string, initial: Value): [Value, (value: Value) => void] {
  const [value, setValue] = useState<Value>(() => JSON.parse(localStorage.getItem(key) ?? 'null') ?? initial);
  useEffect(() => localStorage.setItem(key, JSON.stringify(value)), [key, value]);
  return [value, setValue];
}
