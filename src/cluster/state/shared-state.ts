import { setTimeout as sleep } from 'node:timers/promises';
import { COLLECTIONS, draftOf, EMPTY_STATE, type NodeState, type StateDraft } from '../../backend/node-state.ts';
import { ApiError, illegalArgument, messageOf } from '../../common/errors.ts';
import type { Logger } from '../../common/log.ts';
import { member } from '../../json/value.ts';
import { UnknownFormat, type SystemIndex } from './system-index.ts';

const ID = 'state';
const POLL_MILLIS = 500;
const MAX_CHARACTERS = 8 * 1024 ** 2;
const MOST_ATTEMPTS = 50;

/** The state that a cluster's gateways share. It is one document, so a change happens whole or not at all. */
export class SharedState {
  current: NodeState = EMPTY_STATE;
  hasLoaded = false;
  /** Are told of each new state. */
  readonly listeners: (() => void)[] = [];
  private version: string | undefined;
  private lastTurn: Promise<unknown> = Promise.resolve();
  private isFailing = false;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;

  constructor(
    private readonly index: SystemIndex,
    private readonly log: Logger,
  ) {
    this.planPoll();
  }

  /** The state, which is at most a poll old. */
  async loaded(): Promise<NodeState> {
    return this.hasLoaded ? this.current : this.refresh();
  }

  refresh(): Promise<NodeState> {
    return this.inTurn(async () => {
      if ((await this.index.read(ID, false)).version !== this.version) await this.load();
      this.hasLoaded = true;
      return this.current;
    });
  }

  /** `edit` runs again whenever another gateway has changed the state first. */
  change(edit: (draft: StateDraft) => void): Promise<void> {
    return this.inTurn(async () => {
      for (let attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        await this.load();
        const draft = draftOf(this.current);
        edit(draft);
        const collections = JSON.stringify(Object.fromEntries(COLLECTIONS.map((name) => [name, [...draft[name]]])));
        if (collections.length > MAX_CHARACTERS) throw illegalArgument("Ballast's own state may take at most 8mb");
        const version = await this.index.replace(ID, this.version, { collections });
        if (version === undefined) continue;
        return this.publish(version, draft);
      }
      throw new ApiError('rejected_execution_exception', 'other gateways keep changing the state first; try again');
    });
  }

  /** Waits for as long as the other gateways take to see a change. */
  spread(): Promise<void> {
    return sleep(2 * POLL_MILLIS);
  }

  close(): void {
    this.isClosed = true;
    clearTimeout(this.timer);
  }

  private async load(): Promise<void> {
    const { version, source } = await this.index.read(ID).catch((error: unknown) => {
      // Serving on with the old state would let in users who have been removed since.
      if (error instanceof UnknownFormat) this.hasLoaded = false;
      throw error;
    });
    if (version !== this.version)
      this.publish(version, draftOf(JSON.parse((member(source, 'collections') ?? '{}') as string) as object));
  }

  private publish(version: string | undefined, state: NodeState): void {
    [this.version, this.current] = [version, state];
    for (const listener of this.listeners) listener();
  }

  /** Turns keep an older answer from overwriting a newer. */
  private inTurn<T>(step: () => Promise<T>): Promise<T> {
    const turn = this.lastTurn.then(step);
    this.lastTurn = turn.catch(() => undefined);
    return turn;
  }

  private planPoll(): void {
    if (!this.isClosed) this.timer = setTimeout(() => void this.poll(), POLL_MILLIS).unref();
  }

  private async poll(): Promise<void> {
    try {
      await this.refresh();
      this.isFailing = false;
    } catch (error) {
      // The transport has said so if it is the cluster that is gone.
      const isNews = !this.isFailing && !(error instanceof ApiError && error.status === 502);
      if (isNews && !this.isClosed) this.log.warn({ reason: messageOf(error) }, 'the shared state could not be read');
      this.isFailing = true;
    }
    this.planPoll();
  }
}
