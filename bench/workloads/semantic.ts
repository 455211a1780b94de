import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { member, type JsonObject, type JsonOutputObject } from '../../src/json/value.ts';
import { startBallast } from '../../test/support/ballast-process.ts';
import { MINILM, realModels } from '../../test/support/minilm.ts';
import { Random } from '../../test/support/random.ts';
import { readSynsets } from '../../test/support/wordnet.ts';
import { Connection } from '../connection.ts';
import type { Contest } from '../contest.ts';
import { ndcgAt10, readCranfield } from '../data/cranfield.ts';
import { readEmbeddings } from '../data/embeddings.ts';
import { Engine } from '../engine.ts';
import { encodeBulks, recreate, sendBulks, type DataSet } from '../load.ts';
import { encodeCall, searchCall } from '../searches.ts';
import { glosses, queryKinds } from './text.ts';

/** Keyword searches come this far apart, as those of users do, and so leave the cores to the load. */
const PAUSE_MILLIS = 5;

/** Loads Cranfield with the real model while keyword searches are timed, and then judges three rankings. */
export async function relevance(contest: Contest): Promise<void> {
  const { abstracts, queries } = readCranfield();
  const collection = (text: JsonOutputObject): DataSet => ({
    name: 'Cranfield',
    index: 'bench-cranfield',
    documents: abstracts.length,
    bulkSize: 200,
    warmUpDocuments: 0,
    definition: () => ({ mappings: { properties: { text: { ...text, analyzer: 'english' } } } }),
    bulkLines: (i) => `{"index":{"_id":"${i + 1}"}}\n${JSON.stringify({ text: abstracts[i] })}`,
  });
  const judge = async (engine: Engine, searchFor: (query: string) => JsonOutputObject): Promise<number> => {
    let sum = 0;
    for (const query of queries) {
      const { body } = await engine.send(searchCall('bench-cranfield', searchFor(query.text)));
      sum += ndcgAt10(
        (member(body, 'hits', 'hits') as JsonObject[]).map(({ _id }) => _id as string),
        query,
      );
    }
    return sum / queries.length;
  };
  const byWords = (query: string): JsonOutputObject => ({ query: { multi_match: { query, fields: ['text'] } } });

  await withModel(contest, async (ballast) => {
    await timeKeywordsDuring(contest, ballast, collection({ type: 'semantic_text' }));
    const peer = contest.engines.find(({ name }) => name === 'opensearch');
    if (peer) await loadInto(peer, collection({ type: 'text' }));
    const words = { ballast: await judge(ballast, byWords), opensearch: peer && (await judge(peer, byWords)) };
    const meaning = await judge(ballast, (query) => ({ query: { semantic: { field: 'text', query } } }));
    const hybrid = await judge(ballast, (query) => ({ retriever: { rrf: { query } } }));
    const unit = 'nDCG@10';
    contest.record({ work: 'Cranfield: BM25', unit, figures: words, target: { within: 0.005 } });
    contest.record({ work: 'Cranfield: vectors', unit, figures: { ballast: meaning } });
    contest.record({
      work: 'Cranfield: default hybrid',
      unit,
      figures: { ballast: hybrid },
      target: { above: Math.max(words.ballast, meaning) },
    });
  });
}

async function timeKeywordsDuring(contest: Contest, ballast: Engine, embedded: DataSet): Promise<void> {
  const synsets = contest.sample(readSynsets());
  const plain = glosses(synsets);
  await loadInto(ballast, plain);
  const [random, { OR }] = [new Random('keywords'), queryKinds(synsets)];
  const next = (): Buffer => encodeCall(searchCall(plain.index, { query: OR(random) }));
  const timeSome = (count: number, pause: number): Promise<number[]> =>
    time(ballast, next, (done) => done < count, pause);
  await timeSome(contest.scaled(15_000), 0);
  await ballast.untilIdle();
  const idle = await timeSome(contest.scaled(3000), PAUSE_MILLIS);

  let seconds: number | undefined;
  const started = performance.now();
  const loading = loadInto(ballast, embedded).finally(() => (seconds = (performance.now() - started) / 1000));
  const [busy] = await Promise.all([time(ballast, next, () => seconds === undefined, PAUSE_MILLIS), loading]);
  for (const share of [50, 95, 99]) {
    const other = { name: 'idle', figure: percentile(idle, share) };
    contest.record({
      work: `Keyword search while embedding: p${share}`,
      unit: 'ms',
      figures: { ballast: percentile(busy, share) },
      other,
    });
  }
  contest.record({
    work: 'Embedding Cranfield meanwhile',
    unit: 'documents/s',
    figures: { ballast: embedded.documents / seconds! },
  });
  contest.record({
    work: 'Resident memory after embedding',
    unit: 'MB',
    figures: { ballast: ballast.residentMegabytes() },
  });
}

/** The glosses' vectors come from the cache, through a provider of the benchmark's own. The server embeds each query itself. */
export async function semantic(contest: Contest): Promise<void> {
  const [all, vectors] = [readSynsets(), await readEmbeddings()];
  const byText = new Map(all.map(({ gloss }, i) => [gloss, vectors[i]]));
  const provider = createServer(async (request, response) => {
    const { input } = JSON.parse(Buffer.concat(await request.toArray()).toString()) as { input: string[] };
    response.end(JSON.stringify({ data: input.map((text) => ({ embedding: [...(byText.get(text) ?? vectors[0])] })) }));
  });
  await once(provider.listen(0, '127.0.0.1'), 'listening');

  await withModel(contest, async (ballast) => {
    const service_settings = { model_id: MINILM, url: `http://127.0.0.1:${(provider.address() as AddressInfo).port}` };
    await ballast.send({
      route: 'PUT /_inference/text_embedding/cached',
      body: { service: 'openai', service_settings },
    });
    const gloss = {
      type: 'semantic_text',
      inference_id: 'cached',
      search_inference_id: MINILM,
      chunking_settings: { strategy: 'none' },
    };
    const data = { ...glosses(contest.sample(all)), definition: () => ({ mappings: { properties: { gloss } } }) };
    await loadInto(ballast, data).finally(() => provider.close().closeAllConnections());
    await ballast.untilIdle();

    const random = new Random('questions');
    const texts = [...new Set(all.map(({ gloss }) => gloss.split(' ').slice(0, random.int(3, 12)).join(' ')))];
    const unasked = random.shuffled(texts);
    const kinds = {
      'Semantic search, uncached': () => ({ query: { semantic: { field: 'gloss', query: unasked.pop() } } }),
      'Hybrid search, uncached': () => ({ retriever: { rrf: { query: unasked.pop(), fields: ['gloss'] } } }),
      'Semantic search, cached': () => ({ query: { semantic: { field: 'gloss', query: texts[random.int(0, 49)] } } }),
    };
    for (const [work, searchFor] of Object.entries(kinds)) {
      const timeSome = (count: number): Promise<number[]> =>
        time(
          ballast,
          () => encodeCall(searchCall(data.index, searchFor())),
          (done) => done < contest.scaled(count),
          0,
        );
      await timeSome(300);
      const millis = await timeSome(1000);
      contest.record({ work: `${work}: median`, unit: 'ms', figures: { ballast: percentile(millis, 50) } });
      contest.record({
        work: `${work}: p95`,
        unit: 'ms',
        figures: { ballast: percentile(millis, 95) },
        target: work === 'Semantic search, uncached' ? { below: 50 } : undefined,
      });
    }
  });
}

/** A server of its own, since a model's memory would count in the other workloads' figures. */
async function withModel(contest: Contest, run: (ballast: Engine) => Promise<void>): Promise<void> {
  const server = await startBallast('--memory', '2gb', '--models', await realModels());
  await contest.untilIdle();
  await run(new Engine('ballast', server)).finally(() => server.stop());
}

async function loadInto(engine: Engine, data: DataSet): Promise<void> {
  await recreate(engine, data);
  await sendBulks(engine, data, encodeBulks(data));
}

async function time(
  engine: Engine,
  next: () => Buffer,
  goesOn: (done: number) => boolean,
  pause: number,
): Promise<number[]> {
  const connection = await Connection.open(engine.server.url);
  const millis: number[] = [];
  while (goesOn(millis.length)) {
    const [request, sent] = [next(), performance.now()];
    const { status, body } = await connection.send(request);
    millis.push(performance.now() - sent);
    if (status !== 200) throw new Error(`${engine.name} answered ${status}: ${body.toString()}`);
    if (pause > 0) await sleep(pause);
  }
  connection.close();
  return millis;
}

function percentile(values: readonly number[], share: number): number {
  return Float64Array.from(values).sort()[Math.ceil((values.length * share) / 100) - 1];
}
