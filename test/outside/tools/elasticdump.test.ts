import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { tempFolder } from '../../support/ballast.ts';
import { serve } from '../../support/client.ts';
import { run } from '../run.ts';

const ELASTICDUMP = fileURLToPath(new URL('../node_modules/elasticdump/bin/elasticdump', import.meta.url));
const COUNT = 250;
/** Past 2^53, where a double would round every second one. */
const FIRST_SERIAL = 9007199254740993n;

const DEFINITION = {
  settings: {
    refresh_interval: '7s',
    analysis: {
      analyzer: { folded: { type: 'custom', tokenizer: 'standard', filter: ['lowercase', 'asciifolding'] } },
    },
  },
  mappings: { properties: { serial: { type: 'long' }, name: { type: 'text', analyzer: 'folded' } } },
  aliases: { shops: { filter: { exists: { field: 'name' } } } },
};

test('an index goes out to files and comes back whole on another server', async () => {
  const [from, to] = await Promise.all([serve({}), serve({})]);
  await from.ok('PUT /cafes', DEFINITION);
  const lines = Array.from({ length: COUNT }, (_, i) => FIRST_SERIAL + BigInt(i)).flatMap((serial) => [
    { index: { _id: String(serial) } },
    `{"serial":${serial},"name":"Café ${serial % 7n}"}`,
  ]);
  await from.ok('POST /cafes/_bulk?refresh', lines);

  const folder = tempFolder();
  const copy = (type, input, output) =>
    run(process.execPath, ELASTICDUMP, `--type=${type}`, `--input=${input}`, `--output=${output}`, '--support-big-int');
  for (const type of ['settings', 'analyzer', 'mapping', 'alias', 'data']) {
    await copy(type, `${from.url}/cafes`, join(folder, type));
    await copy(type, join(folder, type), `${to.url}/cafes`);
  }
  await to.ok('POST /cafes/_refresh');

  const describe = async (server) => {
    const { aliases, mappings, settings } = (await server.ok('GET /cafes')).cafes;
    const { text } = await server.send(`GET /shops/_search?size=${COUNT}&sort=serial&q=name:cafe&filter_path=hits`);
    return { aliases, mappings, analysis: settings.index.analysis, interval: settings.index.refresh_interval, text };
  };
  const copied = await describe(to);
  expect(copied).toEqual(await describe(from));
  expect(JSON.parse(copied.text).hits.hits).toHaveLength(COUNT);
  expect(copied.text).toContain(`"serial":${FIRST_SERIAL},`);
});
