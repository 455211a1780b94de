import { test } from 'vitest';
import { request } from './ballast.ts';

/** Set by the cluster suite, which runs the REST tests again with every server as a gateway to this cluster. */
export const CLUSTER_URL = process.env.TEST_CLUSTER_URL;

/** For what only the built-in engine has, such as its files, or answers otherwise than OpenSearch by design. */
export const engineTest = test.skipIf(CLUSTER_URL !== undefined);

/** Leaves a cluster as it was when new. */
export async function emptyCluster(url: string) {
  const nothing = { '*': null };
  for (const path of [
    '_search/scroll/_all',
    '_search/point_in_time/_all',
    '_data_stream/*',
    '*?expand_wildcards=all',
    '_index_template/*',
    '_component_template/*',
    '_template/*',
    '_ingest/pipeline/*',
  ])
    await request(url, 'DELETE', `/${path}`);
  const { json } = await request(url, 'GET', '/_cluster/state/metadata?filter_path=metadata.stored_scripts');
  for (const id of Object.keys(json.metadata?.stored_scripts ?? {}))
    await request(url, 'DELETE', `/_scripts/${encodeURIComponent(id)}`);
  await request(url, 'PUT', '/_cluster/settings', { persistent: nothing, transient: nothing });
}
