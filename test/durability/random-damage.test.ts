import { linkSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { readCommit } from '../../src/index/manifest.ts';
import { filesOf } from '../../src/segment/format.ts';
import { checkedJsonOf } from '../../src/store/checked-json.ts';
import { tempFolder } from '../support/ballast.ts';
import { bulkOf, folderOf, serve } from '../support/client.ts';
import { Random } from '../support/random.ts';
import { documentOf, MAPPINGS, SETTINGS } from '../support/valid-requests.ts';

const [SEED, ROUNDS] = [process.env.SEED ?? 'random damage', Number(process.env.ROUNDS ?? 1)];
const random = new Random(SEED);
/** The least that gets a graph. */
const [VECTORS, DIMENSION] = [1000, 464];
const vectorOf = () => random.list(DIMENSION, DIMENSION, () => random.int(-9, 9));

const SEARCHES = {
  fields: [
    { query: { match_phrase: { t: 'quick fox' } }, sort: { n: 'desc' }, size: 5, stored_fields: ['k', '_source'] },
    { query: { nested: { path: 'c', query: { range: { 'c.n': { gt: 7 } } } } }, sort: 'n', size: 5 },
    { size: 0, aggs: { k: { terms: { field: 'k' }, aggs: { n: { sum: { field: 'n' } } } } } },
  ],
  vectors: [{ query: { vector: { v: { vector: vectorOf() } } }, _source: false }],
};

/** Which index, and the end of the name of the file to damage. */
const TARGETS = [
  ['fields', '.seg'],
  ['fields', '.del'],
  ['fields', 'manifest'],
  ['vectors', '.seg'],
  ['vectors', '.graph'],
];

/** Each changes the bytes from some place on. */
const DAMAGE = {
  flip: (bytes, at) => bytes.fill(bytes[at] ^ random.int(1, 255), at, at + 1),
  zeroes: (bytes, at) => bytes.fill(0, at, Math.min(bytes.length, at + 512)),
  cut: (bytes, at) => bytes.subarray(0, at),
  shift: (bytes, at) => Buffer.concat([bytes.subarray(0, at), Buffer.of(0xff), bytes.subarray(at)]),
};

const data = tempFolder();
const copies = [];
let server;

/** Puts an index into the data folder a second time, under another name and with one file damaged. */
function damagedCopy(source, ending, damage, isInFooter) {
  const [from, index] = [folderOf(data, source), `copy-${copies.length}`];
  const to = join(data, 'indices', index);
  const commit = readCommit(from);
  const made = {
    name: `${index}\n`,
    manifest: checkedJsonOf({ ...commit, metadata: { ...commit.metadata, name: index, uuid: index } }),
  };
  const file = readdirSync(from).find((name) => name.endsWith(ending));
  const bytes = Buffer.from(made[file] ?? readFileSync(join(from, file)));
  const footerOffset = commit.segments.flatMap(filesOf).find(({ name }) => name === file)?.footerOffset;
  const at = isInFooter
    ? random.int(footerOffset ?? 0, bytes.length - 1)
    : random.int(0, (footerOffset ?? bytes.length) - 1);
  made[file] = DAMAGE[damage](bytes, at);
  mkdirSync(to);
  for (const name of readdirSync(from)) {
    if (name in made) writeFileSync(join(to, name), made[name]);
    else linkSync(join(from, name), join(to, name));
  }
  return { source, ending, index, file, about: `${damage} at byte ${at} of ${index}/${file}` };
}

beforeAll(async () => {
  server = await serve({ data });
  await server.ok('PUT /fields', { settings: SETTINGS, mappings: MAPPINGS });
  await server.ok('POST /fields/_bulk?refresh', bulkOf(80, documentOf));
  await server.ok('DELETE /fields/_doc/79');
  await server.ok('PUT /vectors', {
    settings: { 'index.vector': true },
    mappings: { properties: { v: { type: 'vector', dimension: DIMENSION, indexing: true, neighbors: 24, efc: 60 } } },
  });
  await server.ok(
    'POST /vectors/_bulk',
    bulkOf(VECTORS, () => ({ v: vectorOf() })),
  );
  await server.ok('POST /vectors/_forcemerge?max_num_segments=1');
  await server.kill();
  for (let round = 0; round < ROUNDS; round++) {
    for (const [source, ending] of TARGETS) {
      for (const damage of Object.keys(DAMAGE))
        for (const isInFooter of [false, true]) copies.push(damagedCopy(source, ending, damage, isInFooter));
    }
  }
  server = await serve({ data });
}, 60_000 * ROUNDS);

/** Whether the reply is a refusal. One must name the file. */
function isRefusal({ status, json }, { file, about }) {
  if (status === 200) return false;
  expect([status, json.error.type], about).toEqual([503, 'corrupt_index_exception']);
  expect(json.error.reason, about).toContain(`file [${file}]`);
  return true;
}

/** Whether any search was refused. The others must answer as the sound index does, whose files have the same names. */
async function searchesNotice(copy) {
  const answerOf = ({ hits, aggregations }) => [
    hits.total,
    hits.hits.map((hit) => ({ ...hit, _index: undefined })),
    aggregations,
  ];
  let isNoticed = false;
  for (const body of SEARCHES[copy.source]) {
    const reply = await server.send(`POST /${copy.index}/_search`, body);
    const sound = await server.ok(`POST /${copy.source}/_search`, body);
    if (isRefusal(reply, copy)) isNoticed = true;
    else expect(answerOf(reply.json), copy.about).toEqual(answerOf(sound));
  }
  return isNoticed;
}

test.each(TARGETS)(
  'an index of %s with a damaged %s file answers rightly or names the file',
  { timeout: 60_000 * ROUNDS },
  async (source, ending) => {
    let noticed = 0;
    for (const copy of copies.filter((each) => each.source === source && each.ending === ending))
      if (await searchesNotice(copy)) noticed++;
    expect(noticed).toBeGreaterThan(0);
  },
);

test('a merge does not pass damage on', { timeout: 60_000 * ROUNDS }, async () => {
  for (const copy of copies.filter(({ source }) => source === 'fields')) {
    if (isRefusal(await server.send(`POST /${copy.index}/_forcemerge?max_num_segments=1`), copy)) continue;
    await server.ok(`POST /${copy.index}/_refresh`);
    expect(await searchesNotice(copy), copy.about).toBe(false);
  }
});

test('nothing goes wrong but the damaged indices', () => {
  const lines = server.stderr().trim().split('\n');
  expect(lines.filter((line) => !/"index":"copy-\d+".*"an index has failed"/.test(line))).toEqual([]);
});
