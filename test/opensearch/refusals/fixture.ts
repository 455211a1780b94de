import { createIndex, PREFIX, type Call } from '../harness/calls.ts';

/** Bad calls, by name. */
export type Refusals = Record<string, Call>;

export const INDEX = `${PREFIX}refusals`;
export const ABSENT = `${PREFIX}absent`;

const TYPES = ['text', 'keyword', 'long', 'integer', 'short', 'byte', 'double', 'float', 'boolean', 'date'];

/** An index with a field named for each type, and the document `1`. */
export const FIXTURE: Call[] = [
  createIndex(INDEX, {
    properties: {
      ...Object.fromEntries(TYPES.map((type) => [type, { type }])),
      object: { properties: { inner: { type: 'long' } } },
      strict: { type: 'object', dynamic: 'strict' },
    },
  }),
  { route: `PUT /${INDEX}/_doc/1?refresh=true`, body: { text: 'a b', keyword: 'a', long: 1, date: '2020-01-01' } },
];
