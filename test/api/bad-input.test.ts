import { beforeAll, expect, test } from 'vitest';
import { bulkOf, serve } from '../support/client.ts';
import { ODD_VALUES, withOddPart } from '../support/mutate.ts';
import { Random } from '../support/random.ts';
import { documentOf, MAPPINGS, READS, SETTINGS, WRITES } from '../support/valid-requests.ts';

const SEED = process.env.SEED ?? 'bad input';
const ROUNDS = Number(process.env.ROUNDS ?? 1);
const STORES = ['_index_template', '_component_template', '_template', '_ingest/pipeline', '_scripts'];
let server;

async function create(index, documents, aliases = {}) {
  await server.ok(`PUT /${index}`, { settings: SETTINGS, mappings: MAPPINGS, aliases });
  await server.ok(`POST /${index}/_bulk?refresh`, bulkOf(documents, documentOf, 1));
}

beforeAll(async () => {
  server = await serve({});
  await create('fixed', 3);
});

/** The call with one odd parameter, or one odd part of its body. */
function spoiled(random, route, body) {
  const [path, query] = route.split('?');
  if (!query || (Object.keys(body ?? {}).length > 0 && random.chance(0.8))) return [route, withOddPart(random, body)];
  const params = new URLSearchParams(query);
  params.set(random.pick([...params.keys()]), String(random.pick(ODD_VALUES)).slice(0, 100));
  return [`${path}?${params}`, body];
}

/** Sends a call, which must not fail through a fault of the server, not even in one of its items. */
async function statusOf(route, body) {
  const { status, text } = await server.send(route, body);
  const isFault = status >= 500 || /"status":5\d\d|Cannot read prop|is not a function|is not iterable/.test(text);
  expect
    .soft(isFault && text.slice(0, 300), `${route} ${JSON.stringify(body)?.replace(/(é|\{"a":|\}){20,}/g, '…')}`)
    .toBe(false);
  return status;
}

test.each(READS)('%s (%#) answers or refuses odd input', async (route, body) => {
  await server.ok(route, body);
  const random = new Random(SEED, route, JSON.stringify(body));
  for (let left = 15 * ROUNDS; left > 0; left--) await statusOf(...spoiled(random, route, body));
  expect(server.stderr()).toBe('');
});

async function reset() {
  await server.ok('DELETE /*,-fixed');
  for (const store of STORES) await server.send(`DELETE /${store}/spare`);
  await create('spare', 1, { latest: {} });
}

function state() {
  const paths = ['*', 'spare/_doc/1', 'spare/_doc/2', ...STORES.map((store) => `${store}/spare`)];
  return Promise.all(paths.map(async (path) => (await server.send(`GET /${path}`)).text));
}

test.each(WRITES)('%s changes nothing when it refuses odd input', async (route, body) => {
  await reset();
  await server.ok(route, body);
  const random = new Random(SEED, route);
  let before;
  for (let left = 3 * ROUNDS; left > 0; left--) {
    before ??= await reset().then(state);
    const call = spoiled(random, route, body);
    if ((await statusOf(...call)) < 400) before = undefined;
    else expect.soft(await state(), JSON.stringify(call).slice(0, 2000)).toEqual(before);
  }
  expect(server.stderr()).toBe('');
});
