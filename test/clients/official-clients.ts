import { Client as ElasticsearchClient } from '@elastic/elasticsearch';
import { Client as OpenSearchClient } from '@opensearch-project/opensearch';
import { DEFINITION, type Gloss } from './glosses.ts';

const index = 'glosses';

/** Small requests, so that the helpers send many at once. */
const bulkOptions = (datasource: Gloss[]) => ({
  datasource,
  flushBytes: 100_000,
  onDocument: ({ id }: Gloss) => ({ index: { _index: index, _id: id } }),
});

/** What the tests ask of a client. Each is set up with nothing but the server's URL. */
export interface GlossClient {
  createIndex(): Promise<unknown>;
  load(glosses: Gloss[]): Promise<{ successful: number; failed: number }>;
  refresh(): Promise<unknown>;
  get(id: string): Promise<unknown>;
  search(body: object): Promise<ReturnType<typeof JSON.parse>>;
  close(): Promise<void>;
}

export const CLIENTS: Record<string, (node: string) => GlossClient> = {
  '@elastic/elasticsearch': (node) => {
    const client = new ElasticsearchClient({ node });
    return {
      createIndex: () => client.indices.create({ index, ...(DEFINITION as object) }),
      load: (glosses) => client.helpers.bulk(bulkOptions(glosses)),
      refresh: () => client.indices.refresh({ index }),
      get: async (id) => (await client.get({ index, id }))._source,
      search: (body) => client.search({ index, ...body }),
      close: () => client.close(),
    };
  },

  '@opensearch-project/opensearch': (node) => {
    const client = new OpenSearchClient({ node });
    return {
      createIndex: () => client.indices.create({ index, body: DEFINITION as object }),
      load: (glosses) => client.helpers.bulk(bulkOptions(glosses)),
      refresh: () => client.indices.refresh({ index }),
      get: async (id) => (await client.get({ index, id })).body._source,
      search: async (body) => (await client.search({ index, body })).body,
      close: () => client.close(),
    };
  },
};
