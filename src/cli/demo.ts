import { mkdtemp, rm } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { atUrl } from '../client/connection.ts';
import { ClientError, Endpoint } from '../client/endpoint.ts';
import { readMapping } from '../client/target-index.ts';
import { messageOf, StartupError } from '../common/errors.ts';
import type { Settings } from '../settings/settings.ts';
import { importInto } from './import.ts';
import { printable } from './printable.ts';
import { serveUntilStopped } from './serve.ts';
import { gatherSettings, type ServeFlags } from './serve-settings.ts';
import { embedOf } from './server-models.ts';
import type { Target } from './target.ts';

const EMBEDDED = ['name', 'description'];

/** Without `--data`, its folder goes when it stops. */
export async function demoCommand(flags: ServeFlags): Promise<void> {
  const scratch = flags.data === undefined ? await mkdtemp(join(tmpdir(), 'ballast-demo-')) : undefined;
  try {
    const settings = await gatherSettings({ ...flags, data: scratch ?? flags.data }, process.env);
    await serveUntilStopped(settings, ({ url }) => load(url, settings));
  } finally {
    if (scratch) await rm(scratch, { recursive: true, force: true });
  }
}

async function load(url: string, settings: Settings): Promise<void> {
  const target = { endpoint: new Endpoint(atUrl(url)), settings };
  try {
    await add(target, 'earthquakes', { type: ['location=geo_point'] });
    const model = await embedOf({ embed: EMBEDDED }, target)
      ?.modelId()
      .catch((error: unknown) => console.log(printable(`Going on without search by meaning: ${messageOf(error)}`)));
    await add(target, 'foods', model ? { embed: EMBEDDED, model } : {});
  } catch (error) {
    throw error instanceof ClientError ? new StartupError(error.message) : error;
  } finally {
    await target.endpoint.close();
  }
  console.log(`
foods is from WordNet (Princeton University), and earthquakes from the US Geological Survey. Try:

  ballast search foods "something warm to drink in winter" --url ${url}
  ballast search earthquakes alaska --url ${url}
  curl '${url}/earthquakes/_search?pretty' -H 'Content-Type: application/json' \\
    -d '{"size": 0, "aggs": {"days": {"date_histogram": {"field": "time", "calendar_interval": "day"}}}}'
`);
}

async function add(
  target: Target,
  index: string,
  flags: { type?: string[]; embed?: string[]; model?: string },
): Promise<void> {
  const file = createRequire(import.meta.url).resolve(`#built/demo/${index}.ndjson`);
  if (!(await readMapping(target.endpoint, index))) await importInto(target, file, { index, ...flags });
}
