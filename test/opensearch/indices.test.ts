import { describe, test } from 'vitest';
import { createIndex, PREFIX, type Call } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';

const INDEX = `${PREFIX}life`;

const LIFE: Call[] = [
  { route: `HEAD /${INDEX}` },
  createIndex(INDEX, { _meta: { owner: 'crew' }, properties: { name: { type: 'text' } } }),
  { route: `HEAD /${INDEX}` },
  { route: `GET /${INDEX}`, ignore: ['settings'] },
  { route: `GET /${INDEX}/_search` },
  { route: `PUT /${INDEX}/_mapping`, body: { properties: { 'hull.length': { type: 'float' } } } },
  {
    route: `PUT /${INDEX}/_mapping`,
    body: { properties: { name: { type: 'text', fields: { raw: { type: 'keyword' } } } } },
  },
  { route: `GET /${INDEX}/_mapping` },
  { route: `PUT /${INDEX}/_doc/1`, body: { name: 'Fram', hull: { length: 38.9 } } },
  { route: `GET /${INDEX}/_count` },
  { route: `POST /${INDEX}/_refresh` },
  { route: `POST /${INDEX}/_search`, body: { query: { term: { 'name.raw': 'Fram' } } } },
  { route: `PUT /${INDEX}/_settings`, body: { index: { refresh_interval: '100ms' } } },
  { route: `PUT /${INDEX}/_doc/2?refresh=wait_for`, body: { name: 'Maud' } },
  { route: `GET /${INDEX}/_search?sort=name.raw:desc&size=1&_source_includes=name` },
  { route: `POST /${INDEX}/_flush` },
  { route: `GET /_cat/indices/${INDEX}?format=json`, ignore: ['uuid', 'store.size', 'pri.store.size'] },
  { route: `GET /_cat/indices/${PREFIX}*?v&h=health,p,docs.*,status&s=i:desc` },
  { route: `GET /_cat/count/${INDEX}?format=json&h=count` },
  { route: `GET /_cat/indices/${PREFIX}absent` },
  { route: `POST /${INDEX}/_forcemerge?max_num_segments=1` },
  { route: `GET /${INDEX},${PREFIX}absent/_count?ignore_unavailable=true` },
  { route: `GET /${PREFIX}absent*/_search` },
  { route: `DELETE /${INDEX}` },
  { route: `HEAD /${INDEX}` },
  createIndex(INDEX),
  { route: `GET /${INDEX}/_mapping` },
  { route: `GET /${INDEX}/_doc/1` },
];

describe.each(['engineUrl', 'gatewayUrl'] as const)('at %s', (subject) => {
  const pair = usePair(subject);
  test('an index is created, changed, deleted and created again', async () => {
    for (const call of LIFE) await pair.agree(call);
  });
});
