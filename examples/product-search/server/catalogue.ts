import { readFile } from 'node:fs/promises';
import type { Client } from '@elastic/elasticsearch';
import type { Product } from '../shared/types.ts';

export const INDEX = 'shop-products';

/** Loads the sample products. Ballast embeds their names and descriptions, and on a later start only those that changed. */
export async function loadCatalogue(client: Client): Promise<void> {
  if (!(await client.indices.exists({ index: INDEX }))) {
    await client.indices.create({
      index: INDEX,
      mappings: {
        properties: {
          sku: { type: 'keyword' },
          name: {
            type: 'text',
            analyzer: 'english',
            copy_to: 'meaning',
            fields: { typed: { type: 'search_as_you_type' } },
          },
          description: { type: 'text', analyzer: 'english', copy_to: 'meaning', fields: { typed: { type: 'text' } } },
          meaning: { type: 'semantic_text' },
          category: { type: 'keyword' },
          brand: { type: 'keyword', fields: { words: { type: 'text' } } },
          price: { type: 'double' },
          stock: { type: 'integer' },
        },
      },
    });
  }
  const lines = (await readFile(new URL('../products.ndjson', import.meta.url), 'utf8')).trim().split('\n');
  const operations = lines
    .map((line) => JSON.parse(line) as Product)
    .flatMap((product) => [{ index: { _id: product.sku } }, product]);
  const { items } = await client.bulk({ index: INDEX, operations, refresh: true });
  const failure = items.find(({ index }) => index?.error)?.index?.error;
  if (failure) throw new Error(failure.reason ?? failure.type);
}
