import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  MongoClient,
  MongoError,
  MongoServerError,
  type ChangeStream,
  type ChangeStreamDocument,
  type Collection,
} from 'mongodb';
import { LONGEST_TIMER_MILLIS } from '../backend/cancel-after.ts';
import { ClientError, type Endpoint } from '../client/endpoint.ts';
import type { Refusals } from '../client/refusals.ts';
import type { Reporter } from '../client/reporter.ts';
import { batchSizeFor, describeMapping, type Embed } from '../client/target-index.ts';
import { messageOf } from '../common/errors.ts';
import { Mirror } from './mirror.ts';
import { SyncState } from './sync-state.ts';

export interface SyncOrder {
  readonly uri: string;
  readonly database: string | undefined;
  readonly collection: string | undefined;
  readonly index: string | undefined;
  readonly embed: Embed | undefined;
  /** Whether to poll even where there are change streams. */
  readonly polls: boolean;
  readonly intervalMillis: number;
  readonly isOnce: boolean;
  readonly refusals: Refusals;
  /** Ends the sync. */
  readonly signal: AbortSignal;
}

const CONNECT_MILLIS = 10_000;
const RETRY_MILLIS = 2000;
const WAIT_MILLIS = 250;
const EVENTS_AT_ONCE = 500;
/** Saving changes the mapping, and a token that is a little old only has some documents compared again. */
const SAVE_MILLIS = { busy: 1000, idle: 60_000 };
const ENDS_STREAM = ['drop', 'dropDatabase', 'rename', 'invalidate'];

/** Copies a collection into an index, and keeps that up to date until the signal comes. */
export async function syncMongoDb(order: SyncOrder, endpoint: Endpoint, reporter: Reporter): Promise<void> {
  let client: MongoClient | undefined;
  try {
    const patience = /serverSelectionTimeoutMS/i.test(order.uri) ? {} : { serverSelectionTimeoutMS: CONNECT_MILLIS };
    // A secondary may not yet have the change that an event tells of.
    client = await new MongoClient(order.uri, { ...patience, readPreference: 'primary', appName: 'ballast' }).connect();
    const collection = await findCollection(client, order, reporter);
    const index = order.index ?? collection.collectionName.toLowerCase();
    const state = await SyncState.open(endpoint, index, collection, order.embed);
    reporter.note(`Mapping of the index ${index}:`);
    for (const line of describeMapping(state.mapping)) reporter.note(line);
    const mirror = new Mirror({ ...order, collection, endpoint, index, batchSize: batchSizeFor(state.mapping) });
    await new Sync(order, collection, mirror, state, reporter).run();
  } catch (error) {
    if (order.signal.aborted) return;
    if (!(error instanceof MongoError) && client) throw error;
    throw new ClientError(`MongoDB: ${messageOf(error).replace(/\/\/[^/\s]*@/g, '//***@')}`);
  } finally {
    await client?.close();
  }
}

async function findCollection(client: MongoClient, order: SyncOrder, reporter: Reporter): Promise<Collection> {
  const database = client.db(order.database);
  const listed = await database.listCollections({}, { nameOnly: true, authorizedCollections: true }).toArray();
  const names = listed.map(({ name }) => name).filter((name) => !name.startsWith('system.'));
  const name = order.collection ?? (names.length === 1 ? names[0] : undefined);
  const has = `the database ${database.databaseName} has ${names.length > 0 ? names.sort().join(', ') : 'no collections'}`;
  if (name === undefined) throw new ClientError(`name a collection with --collection: ${has}`);
  if (!names.includes(name)) {
    if (order.isOnce) throw new ClientError(`there is no collection ${name}: ${has}`);
    reporter.note(`There is no collection ${name} yet: ${has}`);
  }
  return database.collection(name);
}

class Sync {
  private polls: boolean;
  private hasCopied = false;

  constructor(
    private readonly order: SyncOrder,
    private readonly collection: Collection,
    private readonly mirror: Mirror,
    private readonly state: SyncState,
    private readonly reporter: Reporter,
  ) {
    this.polls = order.polls;
  }

  /** While either server is away, it waits. */
  async run(): Promise<void> {
    const { signal, isOnce } = this.order;
    for (let lastProblem; ;) {
      try {
        if (await (this.polls ? this.poll() : this.follow())) return;
        lastProblem = undefined;
      } catch (error) {
        const isPassing = error instanceof MongoError || (error instanceof ClientError && error.isPassing);
        if (isOnce || signal.aborted || !isPassing) throw error;
        if (error.message !== lastProblem) this.reporter.note(`Trying again: ${(lastProblem = error.message)}`);
        await sleep(RETRY_MILLIS, undefined, { signal });
      }
    }
  }

  /** These two return whether the sync is over. */
  private async poll(): Promise<boolean> {
    const { isOnce, intervalMillis, signal } = this.order;
    const isFirst = !this.hasCopied;
    await this.copyAll();
    if (isOnce) return true;
    if (isFirst) this.reporter.note(`Polling every ${intervalMillis / 1000} s`);
    await sleep(Math.min(intervalMillis, LONGEST_TIMER_MILLIS), undefined, { signal });
    return false;
  }

  private async follow(): Promise<boolean> {
    const { state, reporter } = this;
    const { token } = state;
    // Only which document has changed matters, for it is then read as it is.
    const stream = this.collection.watch([], { ...(token ? { resumeAfter: token } : {}), maxAwaitTimeMS: WAIT_MILLIS });
    try {
      // The stream begins before the copy does, so that it has whatever the copy misses.
      const first = await stream.tryNext().catch((error: unknown) => this.explain(error, token !== undefined));
      if (first === undefined) return false;
      if (token === undefined) await this.copyAll();
      reporter.note(
        token === undefined
          ? 'Following the change stream'
          : 'Following the change stream from the stored resume token',
      );
      return await this.apply(stream, first);
    } finally {
      await stream.close().catch(() => undefined);
    }
  }

  /** For a stream that the server will not open. */
  private async explain(error: unknown, hadToken: boolean): Promise<undefined> {
    if (!(error instanceof MongoServerError) || error.hasErrorLabel('ResumableChangeStreamError')) throw error;
    this.reporter.note(
      `${hadToken ? 'The resume token no longer serves' : 'The server has no change streams'}: ${error.message}`,
    );
    this.polls = !hadToken;
    await this.state.save(undefined);
    return undefined;
  }

  private async apply(stream: ChangeStream, first: ChangeStreamDocument | null): Promise<boolean> {
    const { state, order } = this;
    let [event, savedAt, isAhead] = [first, -Infinity, true];
    for (; !order.signal.aborted; event = await stream.tryNext()) {
      const keys: unknown[] = [];
      for (; event; event = keys.length < EVENTS_AT_ONCE ? await stream.tryNext() : null) {
        if (ENDS_STREAM.includes(event.operationType)) return state.save(undefined).then(() => false);
        if ('documentKey' in event) keys.push(event.documentKey._id);
      }
      if (keys.length > 0) {
        await state.check();
        // Not every server says which document an update was about.
        await (keys.includes(undefined) ? this.mirror.copyAll() : this.mirror.copySome(keys));
        this.report();
        isAhead = true;
      }
      const isLast = order.signal.aborted || (order.isOnce && keys.length === 0);
      if (isLast || performance.now() - savedAt >= (isAhead ? SAVE_MILLIS.busy : SAVE_MILLIS.idle)) {
        await state.save(stream.resumeToken ?? state.token);
        [savedAt, isAhead] = [performance.now(), false];
      }
      if (isLast) break;
      // Not every server waits before it says that there is nothing.
      if (keys.length === 0) await sleep(WAIT_MILLIS / 5);
    }
    await this.mirror.refresh();
    return true;
  }

  private async copyAll(): Promise<void> {
    const { reporter, collection, mirror } = this;
    await this.state.check();
    if (this.hasCopied) return mirror.copyAll().then(() => this.report());
    reporter.start(collection.namespace, 0, await collection.estimatedDocumentCount());
    await mirror.copyAll(reporter).finally(() => reporter.stop());
    this.hasCopied = true;
    this.report(true);
  }

  private report(isAlways = false): void {
    const { written, deleted, refused } = this.mirror.takeChanges();
    const refusals = refused > 0 ? ` Refused: ${refused}, with their reasons in ${this.order.refusals.path}.` : '';
    if (isAlways || written + deleted + refused > 0)
      this.reporter.note(`Written: ${written}. Deleted: ${deleted}.${refusals}`);
  }
}
