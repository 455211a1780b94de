import { ApiFailure, ask, route } from '../lib/api.ts';
import type { DataFile } from './read-file.ts';

export interface Loading {
  readonly index: string;
  readonly total: number;
  readonly done: number;
  readonly refused: number;
  readonly firstReason?: string | undefined;
}

interface BulkReply {
  readonly items: readonly {
    readonly index: { readonly status: number; readonly error?: { readonly reason: string } };
  }[];
}

const BATCH = 500;
const MOST_ATTEMPTS = 8;

/** Makes a new index of a file. It never adds to one that exists. */
export async function loadData(
  index: string,
  { documents, properties }: DataFile,
  report: (loading: Loading) => void,
): Promise<void> {
  await ask(route`PUT /${index}`, { settings: { auto_expand_replicas: '0-1' }, mappings: { properties } });
  let loading: Loading = { index, total: documents.length, done: 0, refused: 0 };
  for (let first = 0; first < documents.length; first += BATCH) {
    const batch = documents.slice(first, first + BATCH);
    const body = batch.map(({ id, source }) => `${JSON.stringify({ index: { _id: id } })}\n${source}\n`).join('');
    const { items } = await patiently(() => ask<BulkReply>(route`POST /${index}/_bulk`, body));
    const reasons = items.flatMap(({ index: { error } }, i) =>
      error ? `document ${first + i + 1}: ${error.reason}` : [],
    );
    if (first + BATCH >= documents.length) await ask(route`POST /${index}/_refresh`);
    report(
      (loading = {
        ...loading,
        done: first + batch.length,
        refused: loading.refused + reasons.length,
        firstReason: loading.firstReason ?? reasons.at(0),
      }),
    );
  }
}

/** A request that is refused for load has changed nothing. */
async function patiently<Reply>(request: () => Promise<Reply>): Promise<Reply> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await request();
    } catch (error) {
      if (!(error instanceof ApiFailure) || error.status !== 429 || attempt === MOST_ATTEMPTS) throw error;
      await new Promise((resolve) => setTimeout(resolve, 500 * attempt));
    }
  }
}
