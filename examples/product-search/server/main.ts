import type { AddressInfo } from 'node:net';
import { fileURLToPath } from 'node:url';
import { Client } from '@elastic/elasticsearch';
import express from 'express';
import { loadCatalogue } from './catalogue.ts';
import { graphqlHandler } from './graphql.ts';
import { restRoutes } from './rest.ts';
import { Shop } from './shop.ts';

const { BALLAST_URL = 'http://127.0.0.1:9200', PORT = '3000' } = process.env;
const client = new Client({ node: BALLAST_URL });

await loadCatalogue(client).catch((error: Error) => {
  console.error(`The products could not be loaded into Ballast: ${error.message || 'it does not answer'}`);
  process.exit(1);
});

const shop = new Shop(client);
const server = express()
  .use('/api', restRoutes(shop))
  .all('/graphql', graphqlHandler(shop))
  .use(express.static(fileURLToPath(new URL('../dist', import.meta.url))))
  .listen(Number(PORT), '127.0.0.1', (error) => {
    if (error) throw error;
    console.log(`The shop is ready at http://127.0.0.1:${(server.address() as AddressInfo).port}`);
  });
