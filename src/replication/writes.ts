import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Action } from '../backend/actions.ts';
import type { Backend, Call, Reply } from '../backend/backend.ts';
import { bytesOf, changed, ReadCall, settled } from '../backend/calls.ts';
import { jsonReply } from '../backend/replies.ts';
import { textOfRange, type ByteRange } from '../common/bytes.ts';
import { ApiError } from '../common/errors.ts';
import { renderCause } from '../json/error-body.ts';
import { parseJson } from '../json/parse.ts';
import { stringifyJson } from '../json/stringify.ts';
import { entriesIn, isJsonObject, member, type Json, type JsonObject, type JsonOutput } from '../json/value.ts';
import { optionalJson, packBody, requiredBody } from '../request/bodies.ts';
import { BulkParser } from '../request/bulk.ts';
import type { WriteOperation } from '../request/write-operation.ts';
import type { Served } from './actions.ts';
import { Destinations, followsLeader, type Destination } from './destinations.ts';
import { tasksIn } from './records.ts';
import { HOPS_HEADER } from './remotes.ts';

interface Item {
  readonly operation: Pick<WriteOperation, 'kind' | 'index' | 'id'>;
  readonly lines: readonly [action: ByteRange, document: ByteRange | undefined];
  readonly destination: Destination | undefined;
  outcome?: JsonOutput;
}

const TO_ONE = new Set<Action>(['index', 'create', 'update', 'delete']);
const TO_MANY = new Set<Action>(['updateByQuery', 'deleteByQuery', 'indices.putMapping']);
const CHANGES_NAMES = /^(aliases\.(put|delete|update)|indices\.(create|delete|rollover)|sync\.)/;
const MOST_HOPS = 3;
const OPERATIONS_PER_TURN = 2000;
const NEWLINE = Buffer.from('\n');

/** Refuses the writes that are meant for followers, or passes them on to their leaders. */
export class FollowerWrites {
  private readonly destinations: Destinations;

  constructor(
    private readonly below: Backend,
    private readonly served: Served,
  ) {
    this.destinations = new Destinations(served);
  }

  execute(call: Call): Promise<Reply> {
    const { destinations, below } = this;
    const { action } = call;
    if (!destinations.areAny) return below.execute(call);
    if (action === 'bulk') return this.bulk(call);
    if (action === 'reindex') return this.reindex(call);
    if (TO_MANY.has(action)) return this.toMany(call);
    if (TO_ONE.has(action)) return this.toOne(call);
    return CHANGES_NAMES.test(action) ? below.execute(call).finally(() => destinations.forget()) : below.execute(call);
  }

  private async toOne(call: Call): Promise<Reply> {
    const destination = await this.destinations.of(call.params.index);
    if (!destination) return this.below.execute(call);
    const reply = await this.forward(
      call,
      [destination],
      { ...call.params, index: destination.remoteIndex },
      await call.readBody(),
    );
    if (destination.remoteIndex === destination.index) return reply;
    return jsonReply(this.underLocalName(parseJson(await bytesOf(reply)), destination), reply.status);
  }

  private async toMany(call: Call): Promise<Reply> {
    const { indices, host } = this.served;
    const found = await indices.list(call.params.index, 'open,closed').catch(() => []);
    const tasks = found.flatMap(({ name }) => tasksIn(host.state).get(name) ?? []);
    if (tasks.length === 0) return this.below.execute(call);
    const isPlain = call.params.index
      .split(',')
      .every((item) => item.includes('*') || tasks.some(({ index }) => index === item));
    // An alias may have a filter, and a task that is not waited for could not be asked about here.
    if (
      !isPlain ||
      tasks.length < found.length ||
      tasks.some(({ remote }) => remote !== tasks[0].remote) ||
      call.params.wait_for_completion === 'false'
    )
      throw followsLeader(tasks[0], 'send this request to the leader');
    return this.forward(
      call,
      tasks,
      { ...call.params, index: tasks.map(({ remoteIndex }) => remoteIndex).join() },
      await call.readBody(),
    );
  }

  private async reindex(call: Call): Promise<Reply> {
    const body = await call.readBody();
    const name = member(optionalJson(packBody(Buffer.from(body))), 'dest', 'index');
    const destination = typeof name === 'string' && (await this.destinations.of(name));
    if (destination) throw followsLeader(destination, 'send this request to the leader');
    return this.below.execute(new ReadCall(call, body));
  }

  /** Each leader gets its items, and this server the rest. One that cannot take them fails those alone. */
  private async bulk(call: Call): Promise<Reply> {
    const started = performance.now();
    const body = await call.readBody();
    const items = await this.itemsIn(body, call.params);
    if (items.every(({ destination }) => !destination)) return this.below.execute(new ReadCall(call, body));
    const leaders = new Set(items.map(({ destination }) => destination?.remote));
    await Promise.all(
      [...leaders].map((remote) =>
        this.sendPart(
          call,
          items.filter(({ destination }) => destination?.remote === remote),
        ),
      ),
    );
    const errors = items.some(({ outcome }) => member(entriesIn(outcome as Json)[0][1], 'error') !== undefined);
    return jsonReply({
      took: Math.round(performance.now() - started),
      errors,
      items: items.map(({ outcome }) => outcome ?? null),
    });
  }

  private async itemsIn(body: Buffer, { index, routing, pipeline }: Call['params']): Promise<Item[]> {
    const parser = new BulkParser(requiredBody(body), { index, routing, pipeline, source: undefined });
    const known = new Map<string, Destination | undefined>();
    const items: Item[] = [];
    for (let operation; (operation = parser.next());) {
      if (!known.has(operation.index))
        known.set(operation.index, await this.destinations.of(operation.index).catch(() => undefined));
      items.push({
        operation,
        lines: [parser.actionLine as ByteRange, parser.documentLine],
        destination: known.get(operation.index),
      });
      if (items.length % OPERATIONS_PER_TURN === 0) await nextTurn();
    }
    return items;
  }

  private async sendPart(call: Call, items: readonly Item[]): Promise<void> {
    const destinations = [...new Set(items.flatMap(({ destination }) => destination ?? []))];
    const isRefused = destinations.length > 0 && !this.destinations.forwards;
    const fail = (errorOf: (item: Item) => ApiError): void => {
      for (const item of items) {
        const [{ kind, index, id }, error] = [item.operation, errorOf(item)];
        item.outcome = {
          [kind]: { _index: index, _id: id ? textOfRange(id) : null, status: error.status, error: renderCause(error) },
        };
      }
    };
    if (isRefused) return fail(({ destination }) => followsLeader(destination as Destination));
    try {
      const body = Buffer.concat(items.flatMap(linesOf));
      const { index: _, ...params } = call.params;
      const reply = await (destinations.length > 0
        ? this.forward(call, destinations, params, body)
        : this.below.execute(changed(call, { body, isRead: true })));
      const outcomes = member(parseJson((await settled(reply)).body), 'items') as Json[];
      for (const [i, item] of items.entries()) {
        if (item.destination) this.underLocalName(entriesIn(outcomes[i])[0][1], item.destination);
        item.outcome = outcomes[i];
      }
    } catch (error) {
      fail(() => ApiError.from(error));
    }
  }

  /** A write that asks for a refresh is answered when the follower shows it, or has failed to. */
  private async forward(
    call: Call,
    destinations: readonly Destination[],
    params: Call['params'],
    body: Buffer,
  ): Promise<Reply> {
    const { remotes, runner, host } = this.served;
    const hops = Number(call.headers[HOPS_HEADER] ?? 0) || 0;
    if (!this.destinations.forwards) throw followsLeader(destinations[0]);
    if (hops >= MOST_HOPS) throw followsLeader(destinations[0], `the write has been passed on ${hops} times already`);
    const onward = changed(call, { params, body, isRead: true });
    onward.headers[HOPS_HEADER] = String(hops + 1);
    const reply = await remotes.get(destinations[0].remote).execute(onward);
    if (['', 'true', 'wait_for'].includes(params.refresh) || call.action === 'indices.putMapping') {
      const tasks = destinations.flatMap(({ index }) => tasksIn(host.state).get(index) ?? []);
      await Promise.all(tasks.flatMap(({ id }) => runner.followers.get(id)?.sync() ?? []));
    }
    return reply;
  }

  private underLocalName(outcome: Json, { remote }: Destination): Json {
    if (!isJsonObject(outcome)) return outcome;
    for (const task of tasksIn(this.served.host.state).values())
      if (task.remote === remote && task.remoteIndex === outcome._index)
        return Object.assign(outcome, { _index: task.index });
    return outcome;
  }
}

function linesOf({ lines: [action, document], destination }: Item): Buffer[] {
  const bytesIn = ({ bytes, start, end }: ByteRange): Buffer => bytes.subarray(start, end);
  let first = bytesIn(action);
  if (destination) {
    const [[kind, target]] = entriesIn(parseJson(first));
    first = Buffer.from(stringifyJson({ [kind]: { ...(target as JsonObject), _index: destination.remoteIndex } }));
  }
  return document ? [first, NEWLINE, bytesIn(document), NEWLINE] : [first, NEWLINE];
}
