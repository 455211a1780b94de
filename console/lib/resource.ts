import { useEffect, useState } from 'react';
import { messageOf } from './api.ts';

export interface Resource<Data> {
  /** The last that came. It stays through a failed poll, and until a new key has its own. */
  readonly data: Data | undefined;
  readonly error: string | undefined;
  readonly isLoading: boolean;
  readonly reload: () => void;
}

/** Loads again whenever `key` changes, and with `pollMillis` that long after each answer while the tab is seen. */
export function useResource<Data>(
  load: (signal: AbortSignal) => Promise<Data>,
  key: unknown = '',
  pollMillis?: number,
): Resource<Data> {
  const [state, setState] = useState<{ key?: unknown; data?: Data; error?: string }>({});
  const [reloads, setReloads] = useState(0);
  useEffect(() => {
    const controller = new AbortController();
    const { signal } = controller;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const plan = (): void => {
      if (pollMillis !== undefined && !signal.aborted)
        timer = setTimeout(() => (document.hidden ? plan() : run()), pollMillis);
    };
    const run = (): void =>
      void load(signal)
        .then(
          (data) => signal.aborted || setState({ key, data }),
          (error) =>
            signal.aborted ||
            setState((last) => ({ key, data: last.key === key ? last.data : undefined, error: messageOf(error) })),
        )
        .finally(plan);
    run();
    return () => {
      controller.abort();
      clearTimeout(timer);
    };
  }, [key, reloads, pollMillis]);
  return {
    data: state.data,
    error: state.error,
    isLoading: state.key !== key,
    reload: () => setReloads((count) => count + 1),
  };
}

export interface Action {
  readonly isBusy: boolean;
  readonly error: string | undefined;
  readonly run: (work: () => Promise<unknown>) => void;
}

/** Something that the user has asked for, and how it went. */
export function useAction(): Action {
  const [state, setState] = useState<{ isBusy: boolean; error?: string }>({ isBusy: false });
  const run = (work: () => Promise<unknown>): void => {
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error) => setState({ isBusy: false, error: messageOf(error) }),
    );
  };
  return { isBusy: state.isBusy, error: state.error, run };
}
