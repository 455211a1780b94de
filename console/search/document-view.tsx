import type { ReactNode } from 'react';
import { Viewer } from '../dev-tools/editor.tsx';
import { ask, route } from '../lib/api.ts';
import { useResource } from '../lib/resource.ts';
import { Dialog } from '../ui/dialog.tsx';
import { Empty, Loaded } from '../ui/states.tsx';

interface Found {
  readonly hits: { readonly hits: readonly { readonly _version: number; readonly _source?: unknown }[] };
}

/** It is searched for, since a get would need its routing. */
export function DocumentView({ index, id, onClose }: { index: string; id: string; onClose: () => void }): ReactNode {
  const found = useResource(
    (signal) => ask<Found>(route`POST /${index}/_search`, { query: { ids: { values: [id] } }, version: true }, signal),
    `${index}/${id}`,
  );
  return (
    <Dialog title={id} onClose={onClose}>
      {(close) => (
        <div className="stack">
          <div className="row spread">
            <small>
              In {index}
              {found.data?.hits.hits.slice(0, 1).map(({ _version }) => `, version ${JSON.stringify(_version)}`)}
            </small>
            <button onClick={close}>Close</button>
          </div>
          <Loaded from={found}>
            {({ hits: { hits } }) =>
              hits.length === 0 ? (
                <Empty>There is no such document.</Empty>
              ) : (
                <Viewer label="Source" text={JSON.stringify(hits[0]._source ?? {}, null, 2)} />
              )
            }
          </Loaded>
        </div>
      )}
    </Dialog>
  );
}
