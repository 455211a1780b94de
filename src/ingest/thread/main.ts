import { parentPort, workerData, type MessagePort } from 'node:worker_threads';
import { illegalArgument } from '../../common/errors.ts';
import { formatBytes } from '../../common/units.ts';
import { stringifyJson } from '../../json/stringify.ts';
import { packBody, unpackBody, type PackedBody } from '../../request/bodies.ts';
import type { Running } from '../../runtime/scheduler.ts';
import { Channel, uncancellable } from '../../runtime/threads/channel.ts';
import { stringifyValue } from '../../script/json-values.ts';
import type { ValueMap } from '../../script/values.ts';
import { STANDARD_PATTERNS } from '../grok/standard-patterns.ts';
import { parsePipeline } from '../pipeline/parse-pipeline.ts';
import type { IngestHostService, IngestThreadData, IngestThreadService } from '../protocol.ts';
import { completeBulk } from './complete-bulk.ts';
import { parseSource } from './metadata.ts';
import { rewriteBulk } from './rewrite-bulk.ts';
import { rewriteUpdate } from './rewrite-update.ts';
import { rewriteWrite } from './rewrite-write.ts';
import { simulate } from './simulate.ts';
import { StoredPipelines } from './stored-pipelines.ts';
import { WriteRunner, type Surroundings } from './write-runner.ts';

const limits = workerData as IngestThreadData;
const stored = new StoredPipelines((modelId, input) => channel.request('embed', { modelId, input }).result);
const surroundings: Surroundings = {
  ...limits,
  stored,
  get host() {
    return channel;
  },
};

function answer<Payload, Result>(
  work: (payload: Payload) => Result | Promise<Result>,
): (payload: Payload) => Running<Result> {
  return (payload) => uncancellable(Promise.resolve(work(payload)));
}

function parseBody(body: PackedBody): ValueMap {
  if (body.length <= limits.maxDocumentBytes) return parseSource(unpackBody(body));
  throw illegalArgument(`this body may be at most [${formatBytes(limits.maxDocumentBytes)}] long`);
}

const service: IngestThreadService = {
  setState: (state) => stored.update(state),
  validate: answer(({ id, body }) => {
    const definition = parseBody(body);
    parsePipeline(id, definition, stored);
    return stringifyValue(definition);
  }),
  simulate: answer(({ id, isVerbose, body }) => simulate(parseBody(body), id, isVerbose, stored)),
  grokPatterns: answer((isSorted) => {
    const patterns = [...STANDARD_PATTERNS];
    return stringifyJson({ patterns: new Map(isSorted ? patterns.sort(([a], [b]) => (a < b ? -1 : 1)) : patterns) });
  }),
  rewriteWrite: answer((request) => rewriteWrite(request, new WriteRunner(surroundings))),
  rewriteUpdate: answer((request) => rewriteUpdate(request, new WriteRunner(surroundings), stored.scripts)),
  rewriteBulk: answer((request) => rewriteBulk(request, new WriteRunner(surroundings), limits.maxBodyBytes)),
  completeBulk: answer(({ body, settled, millis }) => ({
    body: packBody(completeBulk(unpackBody(body), settled, millis)),
  })),
  stats: answer(() => stored.renderStats()),
};

const channel: Channel<IngestHostService> = new Channel(parentPort as MessagePort, service);
