import type { Backend, Call, Reply } from '../backend/backend.ts';
import { bytesOf, ReadCall } from '../backend/calls.ts';
import type { FeatureHost } from '../backend/feature-host.ts';
import { ApiError } from '../common/errors.ts';
import { packBody, unpackBody, type PackedBody } from '../request/bodies.ts';
import { mayRewriteWrites, rewritesWrites } from './host-service.ts';
import type { IngestThread } from './ingest-thread.ts';
import type { UpdateRequest } from './protocol.ts';

/** Updates of a document take turns here, so only other kinds of write can get between a get and its write. */
const MAX_ATTEMPTS = 100;

/** `_update` sends its whole result through the index's pipelines and models. So where there are any, it is a get and a write. */
export class PipedUpdates {
  private readonly lastByDocument = new Map<string, Promise<Reply>>();

  constructor(
    private readonly below: Backend,
    private readonly host: FeatureHost,
    private readonly thread: IngestThread,
  ) {}

  update(call: Call): Promise<Reply> {
    // The backend refuses the parameter `pipeline`.
    return call.params.pipeline === undefined && mayRewriteWrites(this.host)
      ? this.inTurn(call)
      : this.below.execute(call);
  }

  private async inTurn(call: Call): Promise<Reply> {
    const found = await this.host.writeTargetOf(call.params.index);
    if (!rewritesWrites(found)) return this.below.execute(call);
    const body = await call.readBody();
    const target = { index: found.index, id: call.params.id };
    const key = `${target.index} ${target.id}`;
    const run = (): Promise<Reply> => this.run(call, body, target);
    const turn = this.lastByDocument.get(key)?.then(run, run) ?? run();
    this.lastByDocument.set(key, turn);
    try {
      return await turn;
    } finally {
      if (this.lastByDocument.get(key) === turn) this.lastByDocument.delete(key);
    }
  }

  private async run(call: Call, body: Buffer, target: UpdateRequest['target']): Promise<Reply> {
    for (let attempt = 1; ; attempt++) {
      const found = await this.find(call, target);
      // A body's memory goes with it to the thread, and this one may be needed again.
      const request = { params: { ...call.params }, body: packBody(Buffer.from(body)), target, found };
      const write = await this.thread.channel.request('rewriteUpdate', request).result;
      if ('reply' in write) return { status: 200, body: write.reply };
      try {
        const reply = await this.below.execute(new ReadCall(call, unpackBody(write.body), write.params, write.action));
        return write.shown === undefined ? reply : await withSource(reply, write.shown);
      } catch (error) {
        const wasOvertaken = isOfType(error, 'version_conflict_engine_exception') && write.action !== 'update';
        if (!wasOvertaken || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** The reply to a get, or nothing if there is no such document. */
  private async find(call: Call, target: UpdateRequest['target']): Promise<PackedBody> {
    const { routing } = call.params;
    const params = routing === undefined ? target : { ...target, routing };
    try {
      const reply = await this.below.execute(new ReadCall(call, Buffer.alloc(0), params, 'get'));
      return reply.status === 200 ? packBody(await bytesOf(reply)) : '';
    } catch (error) {
      if (isOfType(error, 'index_not_found_exception')) return '';
      throw error;
    }
  }
}

async function withSource(reply: Reply, source: string): Promise<Reply> {
  const members = (await bytesOf(reply)).toString().slice(0, -1);
  const position = members.slice(members.lastIndexOf('"_seq_no":'));
  return { ...reply, body: `${members},"get":{${position},"found":true,"_source":${source}}}` };
}

function isOfType(error: unknown, type: ApiError['type']): boolean {
  return error instanceof ApiError && error.type === type;
}
