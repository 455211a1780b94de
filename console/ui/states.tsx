import type { ReactNode } from 'react';
import type { Resource } from '../lib/resource.ts';

export function Failure({ message, onRetry }: { message: string | undefined; onRetry?: () => void }): ReactNode {
  return (
    message !== undefined && (
      <div className="notice bad" role="alert">
        <span>{message}</span>
        {onRetry && <button onClick={onRetry}>Try again</button>}
      </div>
    )
  );
}

export function Empty({ children }: { children: ReactNode }): ReactNode {
  return <p className="empty">{children}</p>;
}

/** Shows that a resource is on its way, why it failed, or what `children` makes of it. */
export function Loaded<Data>({
  from,
  children,
}: {
  from: Resource<Data>;
  children: (data: Data) => ReactNode;
}): ReactNode {
  const { data, error, reload } = from;
  return (
    <>
      <Failure message={error} onRetry={reload} />
      {data !== undefined && children(data)}
      {data === undefined && error === undefined && (
        <p className="empty loading" role="status">
          Loading…
        </p>
      )}
    </>
  );
}

export function Badge({ tone, children }: { tone?: string | undefined; children: ReactNode }): ReactNode {
  return <span className={`badge ${tone ?? ''}`}>{children}</span>;
}

export function Progress({ label, done, total }: { label: string; done: number; total: number }): ReactNode {
  return (
    <label className="progress">
      <span role="status">{label}</span>
      <progress {...(total > 0 && { value: done, max: total })} />
    </label>
  );
}
