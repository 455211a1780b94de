import { Worker, type MessagePort } from 'node:worker_threads';
import { ApiError, systemCodeOf, type ErrorData } from '../../common/errors.ts';
import { Roster } from '../../common/roster.ts';
import type { Running } from '../scheduler.ts';

/** What one side offers the other. A method that returns nothing is a notice; all others are requests. */
export type Service = Record<string, (payload: never) => Running<unknown> | void>;

type Payload<Method> = Method extends (payload: infer P) => unknown ? P : never;

const enum Kind {
  Notice,
  Request,
  Cancel,
  Result,
  Failure,
}

interface Failure {
  readonly data: ErrorData;
  readonly stack: string | undefined;
  readonly code: string | undefined;
}

interface Pending {
  resolve(value: unknown): void;
  reject(error: Error): void;
}

/** Arrays cross threads faster than objects, whose keys are copied too. */
type Message = [kind: Kind, id: number, method: string, payload: unknown];

/** Typed calls in both directions between two threads. Messages arrive in the order in which they were sent. */
export class Channel<Remote extends Service> {
  /** Requests that have been answered. */
  answered = 0;
  /** An id is used again once its answer has come, so a cancellation, sent before that, cannot meet the next request. */
  private readonly sent = new Roster<Pending>();
  private readonly received: (Running<unknown> | undefined)[] = [];
  private closedBy: Error | undefined;
  private outbox: Message[] = [];

  constructor(
    private readonly port: MessagePort | Worker,
    private readonly local: Service,
  ) {
    port.on('message', (messages: Message[]) => messages.forEach((message) => this.receive(message)));
  }

  /** Requests that have not been answered. */
  get load(): number {
    return this.sent.size;
  }

  notify<Name extends keyof Remote & string>(method: Name, payload: Payload<Remote[Name]>): void {
    this.send([Kind.Notice, 0, method, payload]);
  }

  request<Name extends keyof Remote & string>(method: Name, payload: Payload<Remote[Name]>): ReturnType<Remote[Name]> {
    let id = -1;
    let pending: Pending | undefined;
    const result = new Promise((resolve, reject) => {
      if (this.closedBy) throw this.closedBy;
      id = this.sent.add((pending = { resolve, reject }));
      this.send([Kind.Request, id, method, payload]);
      // A thread that asks its parent for something is in the middle of a slice, and may be for a while.
      if (!(this.port instanceof Worker)) this.flush();
    });
    const cancel = (reason: Error): void => {
      if (pending && this.sent.get(id) === pending) this.send([Kind.Cancel, id, '', describe(reason)]);
    };
    return { result, cancel } as ReturnType<Remote[Name]>;
  }

  /** The other thread is gone: fails what it was asked, and cancels what it asked. */
  close(reason: Error): void {
    this.closedBy = reason;
    for (let id = 0; this.sent.size > 0; id++) this.sent.remove(id)?.reject(reason);
    for (const running of this.received) running?.cancel(reason);
  }

  private receive([kind, id, method, payload]: Message): void {
    if (kind === Kind.Notice) this.local[method](payload as never);
    else if (kind === Kind.Request) void this.answer(id, method, payload);
    else if (kind === Kind.Cancel) this.received[id]?.cancel(revive(payload as Failure));
    else {
      const request = this.sent.remove(id);
      this.answered++;
      if (kind === Kind.Result) request?.resolve(payload);
      else request?.reject(revive(payload as Failure));
    }
  }

  private async answer(id: number, method: string, payload: unknown): Promise<void> {
    try {
      const running = this.local[method](payload as never) as Running<unknown>;
      this.received[id] = running;
      this.send([Kind.Result, id, '', await running.result]);
    } catch (error) {
      this.send([Kind.Failure, id, '', describe(error)]);
    } finally {
      this.received[id] = undefined;
    }
  }

  /**
   * Waking a thread costs more than a small search does, so messages travel together: from a parent, those of one turn
   * of its event loop; from its child, the answers to those.
   */
  private send(message: Message): void {
    if (this.outbox.push(message) > 1) return;
    if (this.port instanceof Worker) setImmediate(this.flush);
    else process.nextTick(this.flush);
  }

  /** A payload's `body`, if it is bytes, is moved rather than copied. */
  private readonly flush = (): void => {
    const messages = this.outbox;
    if (messages.length === 0) return;
    this.outbox = [];
    const moved: ArrayBuffer[] = [];
    for (const message of messages) {
      const body = (message[3] as { body?: unknown } | undefined)?.body;
      if (body instanceof Uint8Array) moved.push(body.buffer as ArrayBuffer);
    }
    this.port.postMessage(messages, moved);
  };
}

/** For work that must run to its end once it has started. */
export function uncancellable<T>(result: Promise<T>): Running<T> {
  return { result, cancel: () => undefined };
}

/** For work that is told through a signal that it has been cancelled. */
export function abortable<T>(work: (signal: AbortSignal) => Promise<T>): Running<T> {
  const controller = new AbortController();
  return { result: work(controller.signal), cancel: (reason) => controller.abort(reason) };
}

function describe(thrown: unknown): Failure {
  const error = ApiError.from(thrown);
  return { data: error.toData(), stack: error.status === 500 ? error.stack : undefined, code: systemCodeOf(thrown) };
}

function revive({ data, stack, code }: Failure): ApiError {
  const error = ApiError.fromData(data);
  return Object.assign(error, { stack: stack ?? error.stack, code });
}
