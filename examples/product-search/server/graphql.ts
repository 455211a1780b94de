import type { Handler } from 'express';
import { buildSchema } from 'graphql';
import { createHandler } from 'graphql-http/lib/use/express';
import type { Question } from '../shared/types.ts';
import type { Shop } from './shop.ts';

const schema = buildSchema(`
  type Product { sku: ID!, name: String!, description: String!, category: String!, brand: String!, price: Float!, stock: Int! }
  type FacetValue { value: String!, count: Int! }
  type Facets { category: [FacetValue!]!, brand: [FacetValue!]! }
  type Results { total: Int!, pages: Int!, products: [Product!]!, facets: Facets! }
  type Query {
    search(q: String, category: [String!], brand: [String!], likes: [String!], budget: Float, page: Int): Results!
    suggest(q: String!): [String!]!
  }
`);

export function graphqlHandler(shop: Shop): Handler {
  const rootValue = {
    search: (given: Question) =>
      shop.search(Object.fromEntries(Object.entries(given).filter(([, value]) => value !== null))),
    suggest: ({ q }: { q: string }) => shop.suggest(q),
  };
  return createHandler({ schema, rootValue });
}
