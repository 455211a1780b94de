import { beforeAll, describe, test } from 'vitest';
import { createIndex, ndjson, PREFIX, type Call } from './harness/calls.ts';
import { usePair } from './harness/pair.ts';

const [A, B, SHUT, ALIAS] = ['a', 'b', 'shut', 'alias'].map((name) => `${PREFIX}watched-${name}`);
const ALL = `${PREFIX}watched-*`;

const FIXTURE: Call[] = [
  createIndex(A, { properties: { crew: { type: 'nested' } } }),
  { route: `PUT /${B}`, body: { settings: { number_of_shards: 3, number_of_replicas: 2 } } },
  createIndex(SHUT),
  { route: `POST /${SHUT}/_close` },
  { route: `PUT /${A}/_alias/${ALIAS}`, body: { filter: { exists: { field: 'n' } }, is_write_index: true } },
  { route: `PUT /${B}/_settings`, body: { 'index.blocks.write': true } },
  {
    route: `POST /${A}/_bulk?refresh`,
    body: ndjson([{ index: { _id: '1' } }, { n: 1 }, { index: { _id: '2' } }, { crew: [{ m: 1 }, { m: 2 }] }]),
  },
  { route: `POST /${A}/_mget`, body: { ids: ['1', '7'] } },
  { route: `POST /${A}/_search`, body: { size: 0, stats: ['x'] } },
];

const ANSWERED = [
  `/${A}/_stats/docs?filter_path=-**.uuid`,
  `/${ALL}/_stats/docs?level=cluster`,
  `/${A}/_stats/get,indexing?level=cluster&filter_path=**.*_total,**.total.get.total`,
  `/${A}/_stats/search?groups=*&level=cluster&filter_path=**.groups.x.query_total`,
  `/${A}/_stats?level=shards&filter_path=**.seq_no.max_seq_no,**.routing.state,**.translog.operations`,
  `/${A}/_segments?filter_path=_shards,**.num_*,**.committed,**.search`,
  `/${B}/_search_shards?filter_path=indices,shards.shard,shards.state`,
  `/${B}/_search_shards?preference=_shards:1,2&filter_path=shards.shard`,
  `/${ALIAS}/_search_shards?filter_path=**.aliases`,
  `/_cluster/health/${ALL}?level=shards&filter_path=status,indices,*_shards`,
  `/_cluster/health/${B}?wait_for_status=GREEN&timeout=1ms&filter_path=status,timed_out`,
  `/_cluster/state/metadata/${A}?filter_path=metadata.indices.*.mappings,**.state,**.aliases,**.primary_terms`,
  `/_cluster/state/routing_table/${B}?filter_path=**.state,**.primary,**.shard,**.reason`,
  `/_cluster/state/blocks?filter_path=blocks.indices.${ALL}`,
  `/_cat/indices/${ALL}?format=json&s=i&h=health,status,i,pri,rep,dc,dd`,
  `/_cat/indices/${ALL}?format=json&s=i&h=i,iito,gto,geto,gmto,sc&pri`,
  `/_cat/indices/${ALL}?format=json&health=yellow&h=index`,
  `/_cat/shards/${ALL}?format=json&s=i,sh,p&h=i,sh,p,st,d,ur`,
  `/_cat/shards/${B}?v&s=sh,p&h=sh,p,st,d,sqm`,
  `/_cat/segments/${A}?v&h=sh,p,seg,g,dc,dd,ic,is`,
  `/_cat/aliases/${ALL}?format=json`,
  `/_cat/count/${ALIAS}?h=count&format=yaml`,
  `/_cat/count/${A}?ts=false&v`,
  '/_cat/repositories?v',
  '/_nodes/absent/stats?filter_path=_nodes',
  '/_nodes/_all,data:false?filter_path=_nodes',
  '/_remote/info',
];

const REFUSED = [
  '/_absent',
  '/_absent/route',
  '/_cat/absent',
  '/_cat/indices?health=blue',
  '/_cat/nodes?full_id=maybe',
  `/_cat/segments/${SHUT}`,
  `/_cat/shards/${PREFIX}absent`,
  `/${SHUT}/_stats`,
  `/${SHUT}/_segments`,
  `/${A}/_stats/fieldata`,
  `/${A}/_stats/_all,docs`,
  `/${A}/_stats?level=node`,
  '/_nodes/stats/transprot',
  '/_nodes/stats/os/docs',
  '/_nodes/data:maybe/stats',
  '/_cluster/health?wait_for_status=blue',
  '/_cluster/health?wait_for_events=never',
  '/_cluster/health?wait_for_active_shards=-1',
  `/_cluster/state/metadata/${PREFIX}absent?ignore_unavailable=false`,
  `/${A}/_count?source_content_type=application/json`,
];

describe('monitoring', () => {
  const pair = usePair();
  const gets = (paths: string[]) => paths.map((path) => ({ route: `GET ${path}` }));

  beforeAll(async () => {
    for (const call of FIXTURE) await pair.succeed(call);
  });

  test.each(gets([...ANSWERED, ...REFUSED]))('$route', (call) => pair.agree(call));
});
