import { performance } from 'node:perf_hooks';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import { bytesOf, ReadCall } from '../backend/calls.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { validationFailed } from '../common/errors.ts';
import { packBody, unpackBody } from '../request/bodies.ts';
import { EMPTY_PIPELINE, NO_PIPELINE } from '../request/write-operation.ts';
import { mayRewriteWrites, rewritesWrites } from './host-service.ts';
import type { IngestThread } from './ingest-thread.ts';

const PIPELINE_KEY = Buffer.from('pipeline"');

/** Sends the writes that may have a pipeline or a model through the ingest thread, and all others straight down. */
export class PipedWrites {
  constructor(
    private readonly below: Backend,
    private readonly host: FeatureHost,
    private readonly thread: IngestThread,
  ) {}

  index(call: Call): Promise<Reply> {
    if (namesPipeline(call)) return this.pipeIndex(call);
    if (!mayRewriteWrites(this.host)) return this.below.execute(call);
    return Promise.resolve(this.host.writeTargetOf(call.params.index)).then((target) =>
      rewritesWrites(target) ? this.pipeIndex(call) : this.below.execute(call),
    );
  }

  bulk(call: Call): Promise<Reply> {
    const { host } = this;
    const isPiped = namesPipeline(call) || mayRewriteWrites(host);
    // Where there are no pipelines, the backend rightly fails any action that names one.
    if (!isPiped && host.state.pipelines.size === 0) return this.below.execute(call);
    return call
      .readBody()
      .then((body) =>
        isPiped || body.includes(PIPELINE_KEY)
          ? this.pipeBulk(call, body)
          : this.below.execute(new ReadCall(call, body)),
      );
  }

  private async pipeIndex(call: Call): Promise<Reply> {
    if (call.params.pipeline === '') throw validationFailed(EMPTY_PIPELINE);
    // A write without an id never replaces a document, even if a pipeline gives it one.
    const creates = call.action === 'create' || call.params.id === undefined;
    const params = creates ? { op_type: 'create', ...call.params } : { ...call.params };
    const body = packBody(await call.readBody());
    const write = await this.thread.channel.request('rewriteWrite', { params, body }).result;
    if ('reply' in write) return { status: 200, body: write.reply };
    return this.below.execute(new ReadCall(call, unpackBody(write.body), write.params));
  }

  private async pipeBulk(call: Call, given: Buffer): Promise<Reply> {
    const { pipeline, ...params } = call.params;
    if (pipeline === '') throw validationFailed(EMPTY_PIPELINE);
    const started = performance.now();
    const request = { params: { ...call.params }, body: packBody(given) };
    const { body, settled, usedPipelines } = await this.thread.channel.request('rewriteBulk', request).result;
    const millis = Math.floor(performance.now() - started);

    const reply = body.length > 0 ? await this.below.execute(new ReadCall(call, unpackBody(body), params)) : undefined;
    if (reply && (!usedPipelines || reply.status !== 200)) return reply;
    const partial = reply ? packBody(await bytesOf(reply)) : '';
    const whole = await this.thread.channel.request('completeBulk', { body: partial, settled, millis }).result;
    return { status: 200, body: unpackBody(whole.body) };
  }
}

function namesPipeline({ params }: Call): boolean {
  return params.pipeline !== undefined && params.pipeline !== NO_PIPELINE;
}
